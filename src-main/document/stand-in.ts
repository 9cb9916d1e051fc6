import type { FrameRange } from '../api/frame-range';
import type { Gain } from './gain';
import { joinPieces, listPieces, SILENCE, slicePieces, sourceIdsOf, type Piece, type Pieces } from './pieces';

/** The frames from `start` to `end` of some source, which the saved file has from `savedAt` on. */
interface SavedRange extends FrameRange {
  readonly savedAt: number;
}

/** Thousands of pieces may have the same list of gains, so each list is turned into text once. */
const gainKeys = new WeakMap<readonly Gain[], string[]>();

/** Names the audio of a piece's source with the piece's first `gainCount` gains applied. */
function keyOf({ sourceId, gains = [] }: Pick<Piece, 'sourceId' | 'gains'>, gainCount = gains.length): string {
  if (gainCount === 0) return String(sourceId);
  const keys = gainKeys.get(gains) ?? [];
  gainKeys.set(gains, keys);
  return sourceId + (keys[gainCount] ??= JSON.stringify(gains.slice(0, gainCount)));
}

/** For each source and list of gains, the ranges that were saved, in order and without overlap. */
function indexRanges(saved: Pieces): Map<string, SavedRange[]> {
  let position = 0;
  const placed = listPieces(saved).map((piece) => ({
    ...piece,
    at: (position += piece.frameCount) - piece.frameCount,
  }));
  const index = new Map<string, SavedRange[]>();
  for (const { sourceId, sourceStart, frameCount, gains, at } of placed.sort((a, b) => a.sourceStart - b.sourceStart)) {
    const key = keyOf({ sourceId, gains });
    const ranges = index.get(key) ?? [];
    index.set(key, ranges);
    const [start, end] = [Math.max(sourceStart, ranges.at(-1)?.end ?? 0), sourceStart + frameCount];
    if (start < end) ranges.push({ start, end, savedAt: at + start - sourceStart });
  }
  return index;
}

function firstEndingAfter(ranges: readonly SavedRange[], frame: number): number {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ranges[middle].end <= frame) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A saved file, which can supply the audio that was saved in it when the source of that audio is lost. */
export class StandIn {
  private index: Map<string, SavedRange[]> | undefined;
  private savedSourceIds: Set<number> | undefined;

  /** `sourceId` is the saved file, and `saved` the pieces that were written to it. */
  constructor(
    readonly sourceId: number,
    private readonly saved: Pieces,
  ) {}

  hasAudioOf(sourceId: number): boolean {
    return (this.savedSourceIds ??= sourceIdsOf(this.saved)).has(sourceId);
  }

  /**
   * The same audio, read from the saved file wherever that has it. Gains made since the save are applied to the saved
   * audio. A gain that was saved cannot be taken off again, because the save rounded the samples and may have clipped them.
   * For the same reason, a new gain on top of a saved one is not exact, and `exactOnly` leaves such a piece as it is.
   */
  translate(piece: Piece, exactOnly: boolean): Piece[] {
    const gainCount = piece.gains?.length ?? 0;
    let parts = [piece];
    for (let savedGainCount = gainCount; savedGainCount >= 0; savedGainCount--) {
      if (exactOnly && savedGainCount > 0 && savedGainCount < gainCount) continue;
      parts = parts.flatMap((part) => (part.sourceId === this.sourceId ? part : this.find(part, savedGainCount)));
    }
    return parts;
  }

  /** The pieces that a piece of the saved file was written from. */
  traceBack({ sourceStart, frameCount, gains = [] }: Piece): Piece[] {
    const written = listPieces(slicePieces(this.saved, sourceStart, sourceStart + frameCount));
    return written.map((piece) => ({ ...piece, gains: [...(piece.gains ?? []), ...gains] }));
  }

  /** Translates the parts of a piece that were saved with its first `savedGainCount` gains. */
  private find(piece: Piece, savedGainCount: number): Piece[] {
    const { sourceStart, frameCount, gains = [] } = piece;
    const ranges = (this.index ??= indexRanges(this.saved)).get(keyOf(piece, savedGainCount)) ?? [];
    const end = sourceStart + frameCount;
    const parts: Piece[] = [];
    let frame = sourceStart;
    for (let index = firstEndingAfter(ranges, frame); frame < end;) {
      const range = ranges.at(index);
      const isSaved = range !== undefined && range.start <= frame;
      const next = Math.min(end, (isSaved ? range.end : range?.start) ?? end);
      const place = isSaved
        ? {
            sourceId: this.sourceId,
            sourceStart: range.savedAt + frame - range.start,
            gains: gains.slice(savedGainCount),
          }
        : { ...piece, sourceStart: frame };
      parts.push({ ...place, frameCount: next - frame });
      frame = next;
      if (isSaved) index++;
    }
    return parts;
  }
}

/** Reads the audio of lost sources from the first stand-in that has it. Audio that none has is left as it is. */
export function substitute(
  pieces: Pieces,
  standIns: readonly StandIn[],
  isLost: (sourceId: number) => boolean,
  { exactOnly } = { exactOnly: false },
): Pieces {
  const needsStandIn = ({ sourceId }: Piece): boolean => sourceId !== SILENCE && isLost(sourceId);
  const translate = (piece: Piece): Piece[] => {
    let parts = [piece];
    for (const standIn of standIns) {
      if (!isLost(standIn.sourceId))
        parts = parts.flatMap((part) => (needsStandIn(part) ? standIn.translate(part, exactOnly) : part));
    }
    return parts;
  };
  // If a stand-in is lost too, its audio is looked for in the sources that it was saved from.
  const resolve = (piece: Piece): Piece[] =>
    translate(piece).flatMap((part) => {
      const lostStandIn = needsStandIn(part) && standIns.find(({ sourceId }) => sourceId === part.sourceId);
      const traced = lostStandIn ? lostStandIn.traceBack(part).flatMap(resolve) : [part];
      return traced.some(needsStandIn) ? part : traced;
    });
  const list = standIns.length > 0 ? listPieces(pieces) : [];
  if (!list.some(needsStandIn)) return pieces;
  return joinPieces(list.flatMap(resolve));
}
