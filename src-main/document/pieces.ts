import type { FrameRange } from '../api/frame-range';
import { forEachLeaf, join, joinAll, leaf, type Rope } from './rope';

/** The source number of digital silence. */
export const SILENCE = 0;

/** A run of frames from a source that never changes. Pieces name sources by number, so they are plain data. */
export interface Piece {
  readonly sourceId: number;
  readonly sourceStart: number;
  readonly frameCount: number;
}

export type Pieces = Rope<Piece>;

export function piecesOf(sourceId: number, sourceStart: number, frameCount: number): Pieces {
  return frameCount > 0 ? leaf({ sourceId, sourceStart, frameCount }, frameCount) : null;
}

export function silence(frameCount: number): Pieces {
  return piecesOf(SILENCE, 0, frameCount);
}

export function frameCountOf(pieces: Pieces): number {
  return pieces?.span ?? 0;
}

/** Either end may lie outside the audio. */
export function slicePieces(pieces: Pieces, start: number, end: number): Pieces {
  if (!pieces || end <= Math.max(start, 0) || start >= pieces.span) return null;
  if (start <= 0 && end >= pieces.span) return pieces;
  if ('item' in pieces) {
    const from = Math.max(start, 0);
    return piecesOf(pieces.item.sourceId, pieces.item.sourceStart + from, Math.min(end, pieces.span) - from);
  }
  const middle = pieces.left.span;
  return join(slicePieces(pieces.left, start, end), slicePieces(pieces.right, start - middle, end - middle));
}

export interface Replacement extends FrameRange {
  readonly pieces: Pieces;
}

/** The replacements are in order, do not overlap, and count from before any of them is made. */
export function replacePieces(pieces: Pieces, replacements: readonly Replacement[]): Pieces {
  const parts: Pieces[] = [];
  let position = 0;
  for (const replacement of replacements) {
    parts.push(slicePieces(pieces, position, replacement.start), replacement.pieces);
    position = replacement.end;
  }
  parts.push(slicePieces(pieces, position, Infinity));
  return joinAll(parts);
}

/** Neighbours that continue each other come out as one piece. */
export function listPieces(pieces: Pieces): Piece[] {
  const list: Piece[] = [];
  forEachLeaf(pieces, ({ item }) => {
    const last = list.at(-1);
    const continues =
      last?.sourceId === item.sourceId &&
      (item.sourceId === SILENCE || last.sourceStart + last.frameCount === item.sourceStart);
    if (continues) list[list.length - 1] = { ...last, frameCount: last.frameCount + item.frameCount };
    else list.push(item);
  });
  return list;
}

export function sourceIdsOf(pieces: Pieces): Set<number> {
  const ids = new Set<number>();
  forEachLeaf(pieces, ({ item }) => ids.add(item.sourceId));
  ids.delete(SILENCE);
  return ids;
}
