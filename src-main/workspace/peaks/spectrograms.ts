import { spectrogramWindowFrames, type Cell } from '../../analysis/spectrogram';
import type { SpectrogramShape, SpectrogramView } from '../../api/spectrogram';
import { wholeOf } from '../../document/edits';
import type { Snapshot } from '../../render/snapshot';
import { THREAD_COUNT } from '../../workers/worker-pool';
import { subjectOf } from '../document-measurements';
import type { OpenDocument } from '../open-document';
import type { Services } from '../services';
import type { ColumnRequest } from './screen-peaks';
import { columnCells, gridCells, type PlacedCell } from './spectrogram-cells';

/** Up to this many frames in a column, a screen is computed whole at once. */
const MOST_DIRECT_FRAMES = 2048;
/** What one thread refines for one request. It takes a moment, so a change of view does not wait long behind it. */
const SAMPLES_PER_ROUND = 2 ** 25;
const MOST_KEPT_BYTES = 24 * 2 ** 20;
/** About what a cell costs beside its shades. */
const CELL_BYTES = 300;

interface KeptCell {
  readonly shades: Uint8Array;
  /** False for an estimate, which is made from one window. */
  readonly isExact: boolean;
}

function middleOf({ first, last }: Cell): Cell {
  const middle = Math.round((first + last) / 2);
  return { first: middle, last: middle };
}

function brighten(image: Uint8Array, offset: number, shades: Uint8Array): void {
  for (let row = 0; row < shades.length; row++)
    if (shades[row] > image[offset + row]) image[offset + row] = shades[row];
}

/**
 * Draws screens of spectrogram. Zoomed out, the first request for a screen gets an estimate, and each one after that
 * refines a little more of it. So the work stops as soon as the page stops asking.
 */
export class Spectrograms {
  /** The least recently used first. */
  private readonly kept = new Map<string, KeptCell>();
  private keptBytes = 0;

  constructor(private readonly needs: Pick<Services, 'pools' | 'reader'>) {}

  draw(document: OpenDocument, request: ColumnRequest & SpectrogramShape): Promise<SpectrogramView> {
    const { firstColumn, columnCount, framesPerColumn, ...shape } = request;
    const subject = subjectOf(document, wholeOf(document.state));
    const size = shape.channelCount * shape.rowCount;
    return this.needs.reader.query(document, document.state, async (audio) => {
      const windowFrames = spectrogramWindowFrames(shape, audio.sampleRate);
      const image = new Uint8Array(columnCount * size);
      if (framesPerColumn <= Math.max(MOST_DIRECT_FRAMES, windowFrames / 2)) {
        const columns = await this.shade(audio, shape, columnCells(request, audio.frameCount, windowFrames));
        columns.forEach((shades, column) => image.set(shades, column * size));
        return { shades: image, refined: 1 };
      }
      const cells = gridCells({ ...shape, firstColumn, columnCount, framesPerColumn }, audio, windowFrames, subject);
      const known = await this.advance(audio, shape, cells, framesPerColumn);
      cells.forEach((cell, index) => {
        for (let column = cell.firstColumn; column <= cell.lastColumn; column++)
          brighten(image, column * size, known[index].shades);
      });
      return {
        shades: image,
        refined: cells.length > 0 ? known.filter(({ isExact }) => isExact).length / cells.length : 1,
      };
    });
  }

  /** Estimates the cells that are not known at all or, if there are none, refines the next few. Gives them all. */
  private async advance(
    audio: Snapshot,
    shape: SpectrogramShape,
    cells: readonly PlacedCell[],
    cellFrames: number,
  ): Promise<KeptCell[]> {
    const prefix = `${Object.values(shape)} ${audio.sampleRate} `;
    const known = cells.map(({ key }) => this.kept.get(prefix + key));
    const inexact = [...cells.keys()].filter((index) => !known[index]?.isExact);
    const unknown = inexact.filter((index) => !known[index]);
    const roundCount = THREAD_COUNT * Math.ceil(SAMPLES_PER_ROUND / cellFrames / audio.channelCount);
    const estimates = unknown.length > 0 && inexact.length > roundCount;
    const chosen = estimates ? unknown : inexact.slice(0, roundCount);
    const shaded = await this.shade(
      audio,
      shape,
      chosen.map((index) => (estimates ? middleOf(cells[index]) : cells[index])),
    );
    // A copy, so that a cell which is kept does not keep those that came with it.
    chosen.forEach((index, at) => (known[index] = { shades: shaded[at].slice(), isExact: !estimates }));
    const all = known as KeptCell[];
    cells.forEach(({ key }, index) => this.keep(prefix + key, all[index]));
    for (const key of this.kept.keys()) {
      if (this.keptBytes <= MOST_KEPT_BYTES || this.kept.size <= cells.length) break;
      this.forget(key);
    }
    return all;
  }

  /** The shades of each cell, computed on all threads. */
  private async shade(audio: Snapshot, shape: SpectrogramShape, cells: readonly Cell[]): Promise<Uint8Array[]> {
    const size = shape.channelCount * shape.rowCount;
    const edge = (share: number): number => Math.round((share * cells.length) / THREAD_COUNT);
    const shares = Array.from({ length: THREAD_COUNT }, (_, share) =>
      cells.slice(edge(share), edge(share + 1)).map(({ first, last }) => ({ first, last })),
    );
    const runs = shares
      .filter((share) => share.length > 0)
      .map((share) => this.needs.pools.scan.run('spectrogram', { audio, shape, cells: share }));
    // The sources must stay open until every thread has ended, even if one fails.
    await Promise.allSettled(runs);
    return (await Promise.all(runs)).flatMap((shades) =>
      Array.from({ length: shades.length / size }, (_, index) => shades.subarray(index * size, (index + 1) * size)),
    );
  }

  private keep(key: string, cell: KeptCell): void {
    this.forget(key);
    this.kept.set(key, cell);
    this.keptBytes += cell.shades.length + CELL_BYTES;
  }

  private forget(key: string): void {
    const cell = this.kept.get(key);
    if (cell) this.keptBytes -= cell.shades.length + CELL_BYTES;
    this.kept.delete(key);
  }
}
