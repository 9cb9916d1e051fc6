import { isDeepStrictEqual } from 'node:util';
import type { FrameRange } from '../api/frame-range';
import type { Gain } from './gain';
import { forEachLeaf, join, joinAll, leaf, mapItems, type Rope } from './rope';

/** The source id of digital silence. */
export const SILENCE = 0;

/** A range of frames from a source, which is audio that never changes. */
export interface Piece {
  readonly sourceId: number;
  readonly sourceStart: number;
  readonly frameCount: number;
  /**
   * The constant gains that have been applied to it, oldest first. They are listed, and not multiplied together, so
   * that a stand-in can tell a gain made after a save from an undo of one made before it.
   */
  readonly gains?: readonly Gain[];
}

export type Pieces = Rope<Piece>;

export function piecesOf(sourceId: number, sourceStart: number, frameCount: number, gains?: readonly Gain[]): Pieces {
  if (frameCount <= 0) return null;
  const piece = { sourceId, sourceStart, frameCount };
  return leaf(gains?.length && sourceId !== SILENCE ? { ...piece, gains } : piece, frameCount);
}

export function joinPieces(list: readonly Piece[]): Pieces {
  return joinAll(list.map((piece) => piecesOf(piece.sourceId, piece.sourceStart, piece.frameCount, piece.gains)));
}

export function silence(frameCount: number): Pieces {
  return piecesOf(SILENCE, 0, frameCount);
}

export function frameCountOf(pieces: Pieces): number {
  return pieces?.span ?? 0;
}

/** The frames from `start` to `end`, either of which may lie outside the audio. */
export function slicePieces(pieces: Pieces, start: number, end: number): Pieces {
  if (!pieces || end <= Math.max(start, 0) || start >= pieces.span) return null;
  if (start <= 0 && end >= pieces.span) return pieces;
  if ('item' in pieces) {
    const from = Math.max(start, 0);
    const { sourceId, sourceStart, gains } = pieces.item;
    return piecesOf(sourceId, sourceStart + from, Math.min(end, pieces.span) - from, gains);
  }
  const middle = pieces.left.span;
  return join(slicePieces(pieces.left, start, end), slicePieces(pieces.right, start - middle, end - middle));
}

/** Some audio, repeated and then cut to exactly `frameCount` frames. */
export function loopPieces(pieces: Pieces, frameCount: number): Pieces {
  let looped = pieces;
  while (looped && looped.span < frameCount) looped = join(looped, looped);
  return slicePieces(looped, 0, frameCount);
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

export interface Amplification extends FrameRange {
  readonly gain: Gain;
}

/** Adds a gain to every piece in a range. No audio is read. */
export function amplifyPieces(pieces: Pieces, { start, end, gain }: Amplification): Pieces {
  // Pieces that have the same list of gains get the same longer list, so its total is worked out once.
  const extended = new Map<Piece['gains'], readonly Gain[]>();
  const amplified = mapItems(slicePieces(pieces, start, end), (piece) => {
    if (piece.sourceId === SILENCE) return piece;
    const gains = extended.get(piece.gains) ?? [...(piece.gains ?? []), gain];
    extended.set(piece.gains, gains);
    return { ...piece, gains };
  });
  return replacePieces(pieces, [{ start, end, pieces: amplified }]);
}

/** The pieces in order. Neighbours that continue each other are merged into one. */
export function listPieces(pieces: Pieces): Piece[] {
  const list: Piece[] = [];
  forEachLeaf(pieces, ({ item }) => {
    const last = list.at(-1);
    const continues =
      last?.sourceId === item.sourceId &&
      (item.sourceId === SILENCE || last.sourceStart + last.frameCount === item.sourceStart) &&
      isDeepStrictEqual(last.gains, item.gains);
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
