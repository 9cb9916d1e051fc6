import type { FrameRange } from '../api/frame-range';
import { RiffleError } from '../core/error';
import { counted } from '../wav/error';
import type { Marker } from '../wav/metadata/model';
import { listMarkers } from './markers';
import { frameCountOf } from './pieces';
import type { Change, DocumentState } from './state';

const MAX_MARKER_ID = 2 ** 32 - 1;

export type NewMarker = Omit<Marker, 'id' | 'note'> & { readonly note?: string };

/** Gives each marker an id that the document does not use. */
export function numbered(state: DocumentState, markers: readonly NewMarker[]): Marker[] {
  const hasRoom = state.lastMarkerId + markers.length <= MAX_MARKER_ID;
  const taken = new Set(hasRoom ? [] : listMarkers(state.markers).map(({ id }) => id));
  let id = hasRoom ? state.lastMarkerId : 0;
  return markers.map(({ start, length, label, note = '' }) => {
    while (taken.has(++id));
    return { id, start, length, label, note };
  });
}

/** Moves a marker inside the audio, and removes NULs from its text, where one would end that text in the file. */
function fitted(marker: Marker, state: DocumentState): Marker {
  const frameCount = frameCountOf(state.pieces);
  const start = Math.min(marker.start, frameCount);
  const [label, note] = [marker.label, marker.note].map((text) => text.replaceAll('\0', ''));
  return { id: marker.id, start, length: Math.min(marker.length, frameCount - start), label, note };
}

function nameOf(markers: readonly Marker[]): string {
  const noun = markers.every(({ length }) => length > 0) ? 'Region' : 'Marker';
  return markers.length === 1 ? noun : counted(markers.length, noun);
}

export function addMarkers(state: DocumentState, selection: FrameRange, markers: readonly NewMarker[]): Change | null {
  if (markers.length === 0) return null;
  const addedMarkers = numbered(state, markers).map((marker) => fitted(marker, state));
  return { label: `Add ${nameOf(addedMarkers)}`, from: selection, to: selection, addedMarkers };
}

export function changeMarker(
  state: DocumentState,
  selection: FrameRange,
  edit: Partial<Omit<Marker, 'id'>> & { readonly markerId: number },
): Change | null {
  const old = listMarkers(state.markers).find(({ id }) => id === edit.markerId);
  if (!old) throw new RiffleError('no-marker', 'That marker no longer exists. Choose another.');
  const { start = old.start, length = old.length, label = old.label, note = old.note } = edit;
  const marker = fitted({ id: old.id, start, length, label, note }, state);
  const isMoved = marker.start !== old.start || marker.length !== old.length;
  if (!isMoved && marker.label === old.label && marker.note === old.note) return null;
  const verb = isMoved ? 'Move' : marker.label === old.label ? 'Annotate' : 'Rename';
  const parts = { removedMarkerIds: [old.id], addedMarkers: [marker] };
  return { label: `${verb} ${nameOf([old])}`, from: selection, to: selection, ...parts };
}

export function deleteMarkers(
  state: DocumentState,
  selection: FrameRange,
  markerIds: readonly number[],
): Change | null {
  const wanted = new Set(markerIds);
  const removed = listMarkers(state.markers).filter(({ id }) => wanted.has(id));
  if (removed.length === 0) return null;
  const removedMarkerIds = removed.map(({ id }) => id);
  return { label: `Delete ${nameOf(removed)}`, from: selection, to: selection, removedMarkerIds };
}
