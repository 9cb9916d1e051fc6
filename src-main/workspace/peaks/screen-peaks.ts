import { blockFramesFor } from '../../analysis/blocks';
import { PeakColumns, type ColumnsShape } from '../../analysis/peak-columns';
import { PeakPyramid } from '../../analysis/peak-pyramid';
import type { PeaksView } from '../../api/document-views';
import { SILENCE } from '../../document/pieces';
import { forEachRun, runCountOf } from '../../render/runs';
import type { Snapshot, SnapshotReader } from '../../render/snapshot';

/**
 * Peaks at a join are read from the samples, since a stored bucket would also show the audio that was cut out.
 * With more joins than this on screen, nobody could see the difference.
 */
const MAX_EXACT_JOINS = 256;

export interface ColumnRequest extends ColumnsShape {
  readonly firstColumn: number;
  readonly framesPerColumn: number;
}

export interface PeaksRequest extends ColumnRequest {
  /** The audio from the start of the first column. */
  readonly audio: Snapshot;
  readonly pyramids: ReadonlyMap<number, SharedArrayBuffer>;
}

export function columnStart({ firstColumn, framesPerColumn }: ColumnRequest, column: number): number {
  return Math.floor((firstColumn + column) * framesPerColumn);
}

/** The frame at which a column starts, counted from the start of the first column. */
function edgeOf(request: ColumnRequest, column: number): number {
  return columnStart(request, column) - columnStart(request, 0);
}

function fromSamples(columns: PeakColumns, request: PeaksRequest, audio: SnapshotReader): void {
  const { channelCount, frameCount } = audio;
  const blockFrames = Math.max(blockFramesFor(channelCount), Math.ceil(request.framesPerColumn) + 1);
  const samples = new Float32Array(Math.min(blockFrames, frameCount) * channelCount);
  let [blockStart, blockEnd] = [0, 0];
  for (let column = 0; column < request.columnCount; column++) {
    const start = edgeOf(request, column);
    if (start >= frameCount) return;
    const end = Math.min(frameCount, Math.max(start + 1, edgeOf(request, column + 1)));
    if (end > blockEnd) {
      [blockStart, blockEnd] = [start, Math.min(frameCount, start + blockFrames)];
      audio.read(blockStart, blockEnd - blockStart, samples);
    }
    columns.addSamples(column, samples, channelCount, start - blockStart, end - blockStart);
  }
}

function fromPyramids(
  columns: PeakColumns,
  request: PeaksRequest,
  audio: SnapshotReader,
  pyramids: ReadonlyMap<number, PeakPyramid>,
): void {
  const { runs } = audio.snapshot;
  const frameCount = Math.min(audio.frameCount, edgeOf(request, request.columnCount));
  const readsJoins = runCountOf(runs) <= MAX_EXACT_JOINS;
  let column = 0;
  forEachRun(runs, 0, frameCount, ({ sourceId, sourceStart, frameCount: count, gain, offset }) => {
    // A pyramid describes its source, so the gain of the run is applied as its peaks are added.
    columns.gain = gain;
    const pyramid = pyramids.get(sourceId);
    for (let from = 0; from < count;) {
      while (edgeOf(request, column + 1) <= offset + from) column++;
      const to = Math.min(count, edgeOf(request, column + 1) - offset);
      const reader =
        readsJoins && sourceId !== SILENCE && (from === 0 || to === count) ? audio.audioOf(sourceId) : undefined;
      if (pyramid) pyramid.addTo(columns, column, sourceStart + from, sourceStart + to, reader);
      else columns.addSilence(column, to - from);
      from = to;
    }
  });
}

export function screenPeaks(request: PeaksRequest, audio: SnapshotReader): PeaksView {
  const columns = new PeakColumns(request);
  const pyramids = new Map(
    [...request.pyramids].map(([id, buffer]) => [id, new PeakPyramid(audio.audioOf(id), buffer)]),
  );
  const isFine = [...pyramids.values()].some(({ bucketFrames }) => request.framesPerColumn < bucketFrames);
  if (isFine) fromSamples(columns, request, audio);
  else fromPyramids(columns, request, audio, pyramids);
  return columns.view();
}
