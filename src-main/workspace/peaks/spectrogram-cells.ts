// Divides a screen of spectrogram into cells. Zoomed out, they lie on a grid in each source and not in the document, so
// what has been computed is still good after scrolling, and after an edit moves the audio.
import type { Cell } from '../../analysis/spectrogram';
import { SILENCE } from '../../document/pieces';
import { forEachRun, runCountOf, type Run } from '../../render/runs';
import type { Snapshot } from '../../render/snapshot';
import { columnStart, type ColumnRequest } from './screen-peaks';

/** With more joins than this, cells ignore them. They are then good only until the next edit. */
const MOST_RUNS = 5000;
/** The centres of a close view lie on a grid of this many to a window, so that neighbouring columns share a transform. */
const CENTRES_PER_WINDOW = 64;

export interface PlacedCell extends Cell {
  /** The same for any cell that has the same sound. */
  readonly key: string;
  /** The columns that show it. */
  readonly firstColumn: number;
  readonly lastColumn: number;
}

/** A cell for each column that has audio. */
export function columnCells(request: ColumnRequest, frameCount: number, windowFrames: number): Cell[] {
  const grid = windowFrames / CENTRES_PER_WINDOW;
  const onGrid = (frame: number): number => Math.round(frame / grid) * grid;
  const cells: Cell[] = [];
  for (let column = 0; column < request.columnCount && columnStart(request, column) < frameCount; column++) {
    const start = columnStart(request, column);
    const length = Math.min(request.framesPerColumn, frameCount - start);
    const reach = Math.max(0, length / 2 - windowFrames / 4);
    cells.push({ first: onGrid(start + length / 2 - reach), last: onGrid(start + length / 2 + reach) });
  }
  return cells;
}

/** The cells that a zoomed-out screen shows. Each is at most a column wide. `subject` names the audio as it is now. */
export function gridCells(
  request: ColumnRequest,
  audio: Snapshot,
  windowFrames: number,
  subject: string,
): PlacedCell[] {
  const { framesPerColumn, firstColumn, columnCount } = request;
  const cellFrames = 2 ** Math.floor(Math.log2(framesPerColumn));
  const [screenStart, screenEnd] = [columnStart(request, 0), columnStart(request, columnCount)];
  const half = windowFrames / 2;
  const cells: PlacedCell[] = [];

  function addCells(
    { sourceStart, frameCount, offset }: Pick<Run, 'sourceStart' | 'frameCount' | 'offset'>,
    name: string,
  ): void {
    const [shift, sourceEnd] = [offset - sourceStart, sourceStart + frameCount];
    // Windows stay inside the run, so that a cell does not depend on what an edit puts beside it.
    const inside = (frame: number): number =>
      frameCount < windowFrames
        ? sourceStart + (frameCount >> 1)
        : Math.min(sourceEnd - half, Math.max(sourceStart + half, frame));
    const [from, to] = [Math.max(sourceStart, screenStart - shift), Math.min(sourceEnd, screenEnd - shift)];
    if (from >= to) return;
    for (let start = Math.floor(from / cellFrames) * cellFrames; start < to; start += cellFrames) {
      const [first, last] = [inside(start), inside(Math.max(start, start + cellFrames - half))];
      const key = frameCount < windowFrames ? `${subject} at ${first + shift}` : `${name} ${first} ${last}`;
      // A cell is drawn where its middle is. Those at the ends of a run reach out to them, so that no column is blank.
      const middle = (Math.max(start, sourceStart) + Math.min(start + cellFrames, sourceEnd)) / 2;
      const columnOf = (frame: number): number => Math.floor((frame + shift) / framesPerColumn) - firstColumn;
      cells.push({
        first: first + shift,
        last: last + shift,
        key,
        firstColumn: Math.max(0, columnOf(start <= sourceStart ? sourceStart : middle)),
        lastColumn: Math.min(columnCount - 1, columnOf(start + cellFrames >= sourceEnd ? sourceEnd - 1 : middle)),
      });
    }
  }

  if (runCountOf(audio.runs) > MOST_RUNS)
    addCells({ sourceStart: 0, frameCount: audio.frameCount, offset: 0 }, subject);
  else
    forEachRun(
      audio.runs,
      0,
      audio.frameCount,
      (run) => run.sourceId !== SILENCE && addCells(run, `${run.sourceId} ${run.gain}`),
    );
  return cells;
}
