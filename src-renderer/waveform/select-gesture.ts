import { player } from '../playback/player.svelte';
import { call } from '../state/bridge';
import { notices } from '../state/notices.svelte';
import { preferences } from '../state/preferences.svelte';
import type { Tab } from '../state/tab.svelte';
import { followTimeDrag, frameUnder, xIn } from './drag';

/** Drags one edge of the selection while the other stays at `anchor`. */
export function dragSelection(
  press: PointerEvent,
  area: Element,
  tab: Tab,
  anchor: number,
  onClick?: () => void,
): void {
  followTimeDrag(press, area, tab, {
    move: (frame) => tab.selectBetween(anchor, frame),
    end(moved) {
      if (!moved) onClick?.();
      else if (preferences.values.snapToZero) tab.snap().catch(notices.report);
    },
  });
}

/** A press on the lanes or the ruler. Shift moves the nearer edge, and a click during playback jumps there. */
export function pressToSelect(press: PointerEvent, area: Element, tab: Tab): void {
  if (press.button !== 0) return;
  const frame = frameUnder(tab, xIn(area, press));
  const { start, end } = tab.selection;
  const anchor = !press.shiftKey ? frame : frame - start < end - frame ? end : start;
  tab.selectBetween(anchor, frame);
  dragSelection(press, area, tab, anchor, () => press.shiftKey || player.jumpTo(tab));
}

/** A double click selects what lies between the marker edges on both sides. */
export function selectBetweenMarkers(tab: Tab, frame: number): void {
  let [start, end] = [0, tab.view.frameCount];
  for (const edge of tab.markers.flatMap((marker) => [marker.start, marker.start + marker.length])) {
    if (edge <= frame) start = Math.max(start, edge);
    else end = Math.min(end, edge);
  }
  tab.select({ start, end });
}

/** Shows a context menu in the next task, so that its items reflect a selection which the same click changed. */
export function showContextMenu(kind: 'waveform' | 'marker' | 'tab'): void {
  setTimeout(() => call('showContextMenu', { kind }).catch(notices.report));
}
