import type { FrameRange } from '../api/frame-range';
import { Mapping, shiftSplices, type Splice } from '../api/mapping';
import { retimingOfPart, type Retiming } from '../core/retiming';
import { checkChannel } from '../effects/settings';
import type { Marker } from '../wav/metadata/model';
import { gainOn, type Gain } from './gain';
import { numbered } from './marker-edits';
import { listMarkers, mapMarkers } from './markers';
import { frameCountOf, listPieces, silence, slicePieces, type Pieces } from './pieces';
import type { Change, DocumentState } from './state';

/** Audio on its way into a document, with the markers that stand in it. */
export interface Clip {
  readonly pieces: Pieces;
  readonly markers: readonly Marker[];
}

/** The cursor at the first frame. Edits that have no selection of their own record this one. */
export const AT_START: FrameRange = { start: 0, end: 0 };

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

/** The selection after an edit: what survives of it, or the cursor where it was. */
function mapSelection(state: DocumentState, selection: FrameRange, splices: readonly Splice[]): FrameRange {
  const mapping = new Mapping(splices, frameCountOf(state.pieces));
  const start = mapping.forward(selection.start);
  return { start, end: Math.max(start, mapping.backward(selection.end)) };
}

/** Removes ranges, which must be in order. */
export function remove(
  state: DocumentState,
  selection: FrameRange,
  ranges: readonly FrameRange[],
  label: string,
): Change {
  const cuts = ranges.filter(({ start, end }) => start < end);
  const splices = cuts.map(({ start, end }) => ({ start, end, insertedFrames: 0 }));
  const to = mapSelection(state, selection, splices);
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

/** Inserts silence before the selection, and removes nothing. */
export function insertSilence(state: DocumentState, selection: FrameRange, frameCount: number): Change {
  const cursor = { start: selection.start, end: selection.start };
  return { ...insert(state, cursor, { pieces: silence(frameCount), markers: [] }, 'Insert Silence'), from: selection };
}

/** What a chain of effects made of a range. */
export type ProcessedRange = {
  /** How positions move, counted from the start of the range. */
  readonly splices: readonly Splice[];
} & (
  | { readonly kind: 'rendered'; readonly pieces: Pieces; readonly retiming?: Retiming }
  /** The chain only applies a gain, or cuts, or both. Its splices are the cuts. */
  | { readonly kind: 'unrendered'; readonly gain: Gain | null }
);

/** Puts the result of a chain in the place of `range`. Null if the chain changed nothing. */
export function replaceWithProcessed(
  state: DocumentState,
  selection: FrameRange,
  range: FrameRange,
  result: ProcessedRange,
  label: string,
): Change | null {
  const splices = shiftSplices(result.splices, range.start);
  const moves = splices.length > 0 && { splices, to: mapSelection(state, selection, splices) };
  if (result.kind === 'rendered') {
    const isWhole = range.end - range.start === frameCountOf(state.pieces);
    const retiming = result.retiming && (isWhole ? result.retiming : retimingOfPart(result.retiming));
    return { ...overwrite(selection, range, result.pieces, label), ...moves, retiming };
  }
  const change = moves ? remove(state, selection, splices, label) : { label, from: selection, to: selection };
  if (!result.gain) return moves ? change : null;
  return { ...change, amplification: { start: range.start, end: range.end, gain: result.gain } };
}

/** Gives a range new samples, and moves nothing. */
export function overwrite(selection: FrameRange, range: FrameRange, pieces: Pieces, label: string): Change {
  return { label, from: selection, to: selection, replacements: [{ start: range.start, end: range.end, pieces }] };
}

/** The selected channels in rising order, or null if they are all that there are. */
export function someChannels(chosen: readonly number[] | null | undefined, { format }: DocumentState): number[] | null {
  const channels = [...new Set(chosen)].sort((a, b) => a - b);
  for (const channel of channels) checkChannel(channel, format.channelCount);
  return channels.length > 0 && channels.length < format.channelCount ? channels : null;
}

/** Silences the selection in some channels, or in all if `channels` is null. */
export function silenceSelection(
  state: DocumentState,
  selection: FrameRange,
  channels: readonly number[] | null,
  label = 'Silence',
): Change {
  if (!channels) return overwrite(selection, selection, silence(selection.end - selection.start), label);
  const amplification = { ...selection, gain: gainOn(channels, 0, state.format.channelCount) };
  return { label, from: selection, to: selection, amplification };
}

/** Puts new audio over what is there from the start of the selection on, and selects it. Only past the end does the length change. */
export function overwriteFrom(state: DocumentState, selection: FrameRange, pieces: Pieces, label: string): Change {
  const to = { start: selection.start, end: selection.start + frameCountOf(pieces) };
  const end = frameCountOf(state.pieces);
  const splices = to.end > end ? [{ start: end, end, insertedFrames: to.end - end }] : undefined;
  return { ...overwrite(selection, clamped(to, state), pieces, label), to, splices };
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

/** The audio and markers of a range. A region that reaches outside the range is left out. */
export function copyOf(state: DocumentState, range: FrameRange): Clip {
  const frameCount = frameCountOf(state.pieces);
  const outside = trim(state, range).splices ?? [];
  const inside = mapMarkers(state.markers, new Mapping(outside, frameCount), { allowsShrinking: false });
  return { pieces: slicePieces(state.pieces, range.start, range.end), markers: listMarkers(inside) };
}
