import { BAND_LIMITS_HZ, type FrequencyBand } from '../../src-main/api/frequency-band';
import { frequencyAt } from '../../src-main/api/spectrogram';
import { player } from '../playback/player.svelte';
import { call } from '../state/bridge';
import { notices } from '../state/notices.svelte';
import { preferences } from '../state/preferences.svelte';
import type { Tab } from '../state/tab.svelte';
import { followTimeDrag, frameUnder, xIn, yIn } from './drag';
import { axisOf } from './frequency-zoom';
import { positionIn, type Lane } from './lanes';
import { clamp } from './viewport';

/** A drag across the spectrogram may wander up or down by less than this, and still select every frequency. */
const LEAST_BOX_PIXELS = 8;

/** Drags one edge of the selection while the other stays at `anchor`. */
export function dragSelection(
  press: PointerEvent,
  area: Element,
  tab: Tab,
  anchor: number,
  { onClick, onMove }: { onClick?(): void; onMove?(y: number): void },
): void {
  followTimeDrag(press, area, tab, {
    move(frame, y) {
      tab.selectBetween(anchor, frame);
      onMove?.(y);
    },
    end(moved) {
      if (!moved) onClick?.();
      else if (preferences.values.snapToZero) tab.snap().catch(notices.report);
    },
  });
}

/** The frequency at a height in a lane of the spectrogram, as the edge of a box. */
export function frequencyUnder(tab: Tab, lane: Lane, y: number): number {
  return clamp(Math.round(frequencyAt(axisOf(tab), positionIn(lane, y))), ...BAND_LIMITS_HZ);
}

export function bandBetween(hz: number, otherHz: number): FrequencyBand | null {
  return hz === otherHz ? null : { lowHz: Math.min(hz, otherHz), highHz: Math.max(hz, otherHz) };
}

/**
 * A press on the lanes. Shift moves the nearer edge, and a click during playback jumps there. In `spectrumLane`, a drag
 * that also goes up or down selects a box.
 */
export function pressToSelect(press: PointerEvent, area: Element, tab: Tab, spectrumLane?: Lane): void {
  if (press.button !== 0) return;
  const [frame, pressY] = [frameUnder(tab, xIn(area, press)), yIn(area, press)];
  const { start, end } = tab.selection;
  const anchor = !press.shiftKey ? frame : frame - start < end - frame ? end : start;
  tab.selectBetween(anchor, frame);
  dragSelection(press, area, tab, anchor, {
    onClick: () => press.shiftKey || player.jumpTo(tab),
    onMove(y) {
      if (!spectrumLane || press.shiftKey) return;
      const [from, to] = [pressY, y].map((at) => frequencyUnder(tab, spectrumLane, at));
      tab.selectBand(Math.abs(y - pressY) >= LEAST_BOX_PIXELS ? bandBetween(from, to) : null);
    },
  });
}

/** A press on the ruler. A drag moves the cursor and plays the sound under it, and playback then goes on from there. */
export function pressToScrub(press: PointerEvent, area: Element, tab: Tab): void {
  if (press.shiftKey || press.button !== 0) return pressToSelect(press, area, tab);
  const wasPlaying = player.tab === tab && !player.paused;
  const moveTo = (frame: number): void => tab.selectBetween(frame, frame);
  moveTo(frameUnder(tab, xIn(area, press)));
  followTimeDrag(press, area, tab, {
    move(frame) {
      player.stop(tab);
      if (frame !== tab.head) player.scrub(tab, frame);
      moveTo(frame);
    },
    end: (moved) => (moved && wasPlaying && tab.head < tab.view.frameCount ? player.play(tab) : player.jumpTo(tab)),
  });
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
