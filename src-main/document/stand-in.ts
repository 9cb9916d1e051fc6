import { listPieces, piecesOf, SILENCE, slicePieces, type Piece, type Pieces } from './pieces';
import { joinAll } from './rope';

/** The frames from `start` to `end` of some source, which the saved file holds from `savedAt` on. */
interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly savedAt: number;
}

/** For each source, its stretches in order and without overlap. */
function indexStretches(saved: Pieces): Map<number, Stretch[]> {
  let position = 0;
  const placed = listPieces(saved).map((piece) => ({
    ...piece,
    at: (position += piece.frameCount) - piece.frameCount,
  }));
  const index = new Map<number, Stretch[]>();
  for (const { sourceId, sourceStart, frameCount, at } of placed.sort((a, b) => a.sourceStart - b.sourceStart)) {
    const stretches = index.get(sourceId) ?? [];
    index.set(sourceId, stretches);
    const [start, end] = [Math.max(sourceStart, stretches.at(-1)?.end ?? 0), sourceStart + frameCount];
    if (start < end) stretches.push({ start, end, savedAt: at + start - sourceStart });
  }
  return index;
}

function firstEndingAfter(stretches: readonly Stretch[], frame: number): number {
  let [low, high] = [0, stretches.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (stretches[middle].end <= frame) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A saved file, as a second home for the audio that went into it. */
export class StandIn {
  private index: Map<number, Stretch[]> | undefined;

  /** `sourceId` is the saved file, and `saved` the pieces that were written to it. */
  constructor(
    readonly sourceId: number,
    private readonly saved: Pieces,
  ) {}

  hasAudioOf(sourceId: number): boolean {
    return this.stretchesOf(sourceId).length > 0;
  }

  /** The same audio, read from the saved file wherever that has it. */
  translate({ sourceId, sourceStart, frameCount }: Piece): Piece[] {
    const stretches = this.stretchesOf(sourceId);
    const end = sourceStart + frameCount;
    const parts: Piece[] = [];
    let frame = sourceStart;
    for (let index = firstEndingAfter(stretches, frame); frame < end;) {
      const stretch = stretches.at(index);
      const isSaved = stretch !== undefined && stretch.start <= frame;
      const next = Math.min(end, (isSaved ? stretch.end : stretch?.start) ?? end);
      const place = isSaved
        ? { sourceId: this.sourceId, sourceStart: stretch.savedAt + frame - stretch.start }
        : { sourceId, sourceStart: frame };
      parts.push({ ...place, frameCount: next - frame });
      frame = next;
      if (isSaved) index++;
    }
    return parts;
  }

  /** The pieces that a piece of the saved file was written from. */
  traceBack({ sourceStart, frameCount }: Piece): Piece[] {
    return listPieces(slicePieces(this.saved, sourceStart, sourceStart + frameCount));
  }

  private stretchesOf(sourceId: number): readonly Stretch[] {
    return (this.index ??= indexStretches(this.saved)).get(sourceId) ?? [];
  }
}

/** Reads the audio of lost sources from the first stand-in that has it. What none has stays as it is. */
export function substitute(
  pieces: Pieces,
  standIns: readonly StandIn[],
  isLost: (sourceId: number) => boolean,
): Pieces {
  const needsStandIn = ({ sourceId }: Piece): boolean => sourceId !== SILENCE && isLost(sourceId);
  const translate = (piece: Piece): Piece[] => {
    let parts = [piece];
    for (const standIn of standIns) {
      if (!isLost(standIn.sourceId))
        parts = parts.flatMap((part) => (needsStandIn(part) ? standIn.translate(part) : part));
    }
    return parts;
  };
  // Audio that was taken from a stand-in which is now lost itself is looked for where that had it from.
  const resolve = (piece: Piece): Piece[] =>
    translate(piece).flatMap((part) => {
      const lostStandIn = needsStandIn(part) && standIns.find(({ sourceId }) => sourceId === part.sourceId);
      const traced = lostStandIn ? lostStandIn.traceBack(part).flatMap(resolve) : [part];
      return traced.some(needsStandIn) ? part : traced;
    });
  const list = standIns.length > 0 ? listPieces(pieces) : [];
  if (!list.some(needsStandIn)) return pieces;
  return joinAll(list.flatMap(resolve).map((piece) => piecesOf(piece.sourceId, piece.sourceStart, piece.frameCount)));
}
