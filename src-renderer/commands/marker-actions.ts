import type { MarkerView } from '../../src-main/api/document-views';
import { player } from '../playback/player.svelte';
import { call } from '../state/bridge';
import { announce, notices } from '../state/notices.svelte';
import type { Tab } from '../state/tab.svelte';

export function markerName({ label, length }: MarkerView): string {
  return label || (length > 0 ? 'Unnamed region' : 'Unnamed marker');
}

export function goToMarker(tab: Tab, marker: MarkerView): void {
  tab.chooseMarker(marker);
  tab.reveal(marker.start);
  player.jumpTo(tab);
}

/** The number after the highest that a label such as "Region 7" has. */
export function nextNumber(tab: Tab, word: string): number {
  const pattern = new RegExp(`^${word} (\\d{1,9})$`);
  return tab.markers.reduce((highest, { label }) => Math.max(highest, Number(pattern.exec(label)?.[1] ?? 0)), 0) + 1;
}

/** A marker at the playhead while playing. Otherwise a region from the selection, or a marker at the cursor. */
export async function addMarker(tab: Tab, isNamed = false): Promise<void> {
  const { start, end } = player.tab === tab ? { start: player.frame, end: player.frame } : tab.selection;
  const word = end > start ? 'Region' : 'Marker';
  const label = `${word} ${nextNumber(tab, word)}`;
  const { markerId } = await tab.edit({ kind: 'addMarkers', markers: [{ start, length: end - start, label }] });
  if (isNamed && markerId !== undefined) {
    tab.reveal(start);
    tab.renamingId = markerId;
  }
  announce(`Added ${label}`);
}

function jump(tab: Tab, direction: 1 | -1): void {
  const { markers, currentMarker } = tab;
  const playing = player.tab === tab;
  // Just after a jump the playhead is past its marker, and going back means the one before that.
  const position = playing ? player.frame - (direction < 0 ? tab.view.sampleRate / 2 : 0) : tab.selection.start;
  const target =
    currentMarker?.start === position
      ? markers[markers.indexOf(currentMarker) + direction]
      : markers.filter(({ start }) => (start - position) * direction > 0).at(direction > 0 ? 0 : -1);
  if (target) goToMarker(tab, target);
  announce(target ? markerName(target) : 'No more markers');
}

function withCurrent(act: (tab: Tab, marker: MarkerView) => unknown): (tab: Tab) => unknown {
  const hint = 'Choose a marker first, on the ruler or in the list.';
  return (tab) => (tab.currentMarker ? act(tab, tab.currentMarker) : notices.show('info', hint));
}

export const markerActions = {
  previousMarker: (tab) => jump(tab, -1),
  nextMarker: (tab) => jump(tab, 1),
  renameMarker: withCurrent((tab, { id, start }) => {
    tab.reveal(start);
    tab.renamingId = id;
  }),
  deleteMarker: withCurrent((tab, { id }) => tab.edit({ kind: 'deleteMarkers', markerIds: [id] })),
  deleteAllMarkers: (tab) => tab.edit({ kind: 'deleteMarkers', markerIds: tab.markers.map(({ id }) => id) }),
  findRegions: (tab) => (tab.found ??= []),
  importMarkers: ({ id }) => call('importMarkers', { id }),
  exportLabels: ({ id }) => call('exportMarkers', { id, format: 'labels' }),
  exportCsv: ({ id }) => call('exportMarkers', { id, format: 'csv' }),
  exportCue: ({ id }) => call('exportMarkers', { id, format: 'cue' }),
} satisfies Record<string, (tab: Tab) => unknown>;
