import type { FrameRange } from '../api/frame-range';
import { Mapping } from '../api/mapping';
import type { Marker } from '../wav/metadata/model';
import { numbered } from './marker-edits';
import { listMarkers, mapMarkers } from './markers';
import { frameCountOf, listPieces, silence, slicePieces, type Pieces } from './pieces';
import type { Change, DocumentState } from './state';

/** Audio on its way into a document, with the markers that stand in it. */
export interface Clip {
  readonly pieces: Pieces;
  readonly markers: readonly Marker[];
}

export function wholeOf(state: DocumentState): FrameRange {
  return { start: 0, end: frameCountOf(state.pieces) };
}

export function clamped({ start, end }: FrameRange, state: DocumentState): FrameRange {
  const frameCount = frameCountOf(state.pieces);
  return { start: Math.min(start, frameCount), end: Math.min(end, frameCount) };
}

export function selectionOrWhole(selection: FrameRange, state: DocumentState): FrameRange {
  const range = clamped(selection, state);
  return range.start < range.end ? range : wholeOf(state);
}

/** Removes ranges that are in order. The selection keeps what is left of it. */
export function remove(
  state: DocumentState,
  selection: FrameRange,
  ranges: readonly FrameRange[],
  label: string,
): Change {
  const cuts = ranges.filter(({ start, end }) => start < end);
  const splices = cuts.map(({ start, end }) => ({ start, end, insertedFrames: 0 }));
  const mapping = new Mapping(splices, frameCountOf(state.pieces));
  const start = mapping.forward(selection.start);
  const to = { start, end: Math.max(start, mapping.backward(selection.end)) };
  return { label, from: selection, to, splices, replacements: cuts.map((cut) => ({ ...cut, pieces: null })) };
}

export function trim(state: DocumentState, selection: FrameRange, kept = selection, label = 'Trim'): Change {
  const outside = [
    { start: 0, end: kept.start },
    { start: kept.end, end: frameCountOf(state.pieces) },
  ];
  return remove(state, selection, outside, label);
}

/** Puts a clip in the place of the selection, and selects it. */
export function insert(state: DocumentState, selection: FrameRange, clip: Clip, label: string): Change {
  const { start, end } = selection;
  const insertedFrames = frameCountOf(clip.pieces);
  const markers = clip.markers.map((marker) => ({ ...marker, start: start + marker.start }));
  return {
    label,
    from: selection,
    to: { start, end: start + insertedFrames },
    splices: [{ start, end, insertedFrames }],
    replacements: [{ start, end, pieces: clip.pieces }],
    addedMarkers: numbered(state, markers),
  };
}

/** Goes in before the selection, which loses nothing. */
export function insertSilence(state: DocumentState, selection: FrameRange, frameCount: number): Change {
  const cursor = { start: selection.start, end: selection.start };
  return { ...insert(state, cursor, { pieces: silence(frameCount), markers: [] }, 'Insert Silence'), from: selection };
}

/** Gives a range new samples, and moves nothing. */
export function overwrite(selection: FrameRange, range: FrameRange, pieces: Pieces, label: string): Change {
  return { label, from: selection, to: selection, replacements: [{ start: range.start, end: range.end, pieces }] };
}

export function silenceSelection(selection: FrameRange): Change {
  return overwrite(selection, selection, silence(selection.end - selection.start), 'Silence');
}

/** Silences whatever comes from the given sources. Null when nothing does. */
export function silenceSources(
  state: DocumentState,
  selection: FrameRange,
  sourceIds: readonly number[],
): Change | null {
  let end = 0;
  const replacements = listPieces(state.pieces).flatMap(({ sourceId, frameCount }) => {
    end += frameCount;
    return sourceIds.includes(sourceId) ? { start: end - frameCount, end, pieces: silence(frameCount) } : [];
  });
  return replacements.length > 0 ? { label: 'Silence Lost Audio', from: selection, to: selection, replacements } : null;
}

/** A region that reaches outside the range stays behind, as it would after a cut. */
export function copyOf(state: DocumentState, range: FrameRange): Clip {
  const frameCount = frameCountOf(state.pieces);
  const outside = trim(state, range).splices ?? [];
  const inside = mapMarkers(state.markers, new Mapping(outside, frameCount), { keepsParts: false });
  return { pieces: slicePieces(state.pieces, range.start, range.end), markers: listMarkers(inside) };
}
