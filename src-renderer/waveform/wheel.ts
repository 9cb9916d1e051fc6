import type { Tab } from '../state/tab.svelte';
import { clamp, scrolled, zoomedAbout } from './viewport';

/** The wheel and a pinch zoom about `x`. Sideways motion or Shift scrolls, and Alt zooms vertically. */
export function turnWheel(event: WheelEvent, tab: Tab, x: number): void {
  event.preventDefault();
  const { deltaX, deltaY } = event;
  if (event.altKey) {
    tab.zoomVertically(2 ** (-deltaY / 240));
  } else if (event.shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) {
    tab.show(scrolled(tab.viewport, deltaX || deltaY));
  } else {
    // A pinch arrives as a wheel with Ctrl, in much smaller steps.
    const doublings = clamp(-deltaY / (event.ctrlKey ? 70 : 240), -0.75, 0.75);
    tab.show(zoomedAbout(tab.viewport, clamp(x, 0, tab.width), 2 ** doublings, tab.extent));
  }
}
