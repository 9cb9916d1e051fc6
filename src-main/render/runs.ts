import { totalGain, type Gain } from '../document/gain';
import { listPieces, SILENCE, type Piece, type Pieces } from '../document/pieces';

/** Pieces as flat arrays, which are far quicker than a tree to post to a worker and to search. */
export interface Runs {
  /** Three numbers for each run: the frame where it ends, its source, and its start in that source. */
  readonly places: Float64Array;
  /** The total gain of each run. Empty when no run has one. */
  readonly gains: readonly (Gain | null)[];
}

/** The part of one run that lies in a range. */
export interface Run {
  readonly sourceId: number;
  readonly sourceStart: number;
  readonly frameCount: number;
  readonly gain: Gain | null;
  /** Where it starts, counted from the start of the range. */
  readonly offset: number;
}

export function runsOf(pieces: Pieces): Runs {
  const list = listPieces(pieces);
  const places = new Float64Array(3 * list.length);
  const totals = new Map<Piece['gains'], Gain | null>();
  let end = 0;
  for (const [index, { sourceId, sourceStart, frameCount, gains }] of list.entries()) {
    places[3 * index] = end += frameCount;
    places[3 * index + 1] = sourceId;
    places[3 * index + 2] = sourceStart;
    if (gains && !totals.has(gains)) totals.set(gains, totalGain(gains));
  }
  const hasGain = [...totals.values()].some((total) => total !== null);
  return { places, gains: hasGain ? list.map(({ gains }) => totals.get(gains) ?? null) : [] };
}

export function runCountOf({ places }: Runs): number {
  return places.length / 3;
}

export function sourceIdsIn({ places }: Runs): Set<number> {
  const ids = new Set(places.filter((_, index) => index % 3 === 1));
  ids.delete(SILENCE);
  return ids;
}

export function forEachRun(
  { places, gains }: Runs,
  startFrame: number,
  frameCount: number,
  visit: (run: Run) => void,
): void {
  let [index, high] = [0, places.length / 3];
  while (index < high) {
    const middle = (index + high) >>> 1;
    if (places[3 * middle] <= startFrame) index = middle + 1;
    else high = middle;
  }
  for (let offset = 0; offset < frameCount; index++) {
    const position = startFrame + offset;
    if (3 * index >= places.length) throw new RangeError(`Frame ${position} lies past the end of the audio`);
    const count = Math.min(places[3 * index] - position, frameCount - offset);
    const sourceStart = places[3 * index + 2] + position - (index > 0 ? places[3 * index - 3] : 0);
    visit({ sourceId: places[3 * index + 1], sourceStart, frameCount: count, gain: gains[index] ?? null, offset });
    offset += count;
  }
}
