import { listPieces, piecesOf, SILENCE, type Piece, type Pieces } from './pieces';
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
  const usable = standIns.filter(({ sourceId }) => !isLost(sourceId));
  if (usable.length === 0) return pieces;
  const needsStandIn = ({ sourceId }: Piece): boolean => sourceId !== SILENCE && isLost(sourceId);
  let list = listPieces(pieces);
  if (!list.some(needsStandIn)) return pieces;
  for (const standIn of usable)
    list = list.flatMap((piece) => (needsStandIn(piece) ? standIn.translate(piece) : piece));
  return joinAll(list.map(({ sourceId, sourceStart, frameCount }) => piecesOf(sourceId, sourceStart, frameCount)));
}
