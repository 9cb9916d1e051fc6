import type { Tab } from '../state/tab.svelte';
import { clamp, frameAt, scrolled } from './viewport';

/** A press that moves less than this is a click. */
const CLICK_PIXELS = 3;

export interface DragSteps {
  /** `x` is in pixels from the left edge of `area`. */
  move(x: number): void;
  end?(moved: boolean): void;
}

/** Follows the pointer from a press to its release, also outside the window. */
export function followDrag(press: PointerEvent, area: Element, steps: DragSteps): void {
  const target = press.currentTarget as HTMLElement;
  const listening = new AbortController();
  const { signal } = listening;
  let moved = false;
  const move = (event: PointerEvent): void => {
    moved ||= Math.abs(event.clientX - press.clientX) >= CLICK_PIXELS;
    if (moved) steps.move(event.clientX - area.getBoundingClientRect().left);
  };
  const end = (): void => {
    listening.abort();
    steps.end?.(moved);
  };
  target.setPointerCapture(press.pointerId);
  window.addEventListener('pointermove', move, { signal });
  for (const name of ['pointerup', 'pointercancel']) window.addEventListener(name, end, { signal });
}

export function frameUnder(tab: Tab, x: number): number {
  return clamp(Math.round(frameAt(tab.viewport, clamp(x, 0, tab.width))), 0, tab.view.frameCount);
}

export const xIn = (area: Element, event: MouseEvent): number => event.clientX - area.getBoundingClientRect().left;

/** A drag along the time axis. Past an edge the view scrolls, and faster the further out the pointer is. */
export function followTimeDrag(
  press: PointerEvent,
  area: Element,
  tab: Tab,
  steps: { move(frame: number): void; end(moved: boolean): void },
): void {
  let pointerX = 0;
  let frameRequest = 0;
  const advance = (): void => {
    cancelAnimationFrame(frameRequest);
    // A maximised window leaves no room outside it, so scrolling starts just inside.
    const beyond = pointerX - clamp(pointerX, 0, tab.width - 4);
    if (beyond !== 0) {
      frameRequest = requestAnimationFrame(() => {
        tab.show(scrolled(tab.viewport, clamp(beyond / 2, -60, 60) + Math.sign(beyond) * 2));
        advance();
      });
    }
    steps.move(frameUnder(tab, pointerX));
  };
  tab.dragging = true;
  followDrag(press, area, {
    move(x) {
      pointerX = x;
      advance();
    },
    end(moved) {
      cancelAnimationFrame(frameRequest);
      tab.dragging = false;
      steps.end(moved);
    },
  });
}
