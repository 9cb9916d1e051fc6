import type { Tab } from '../state/tab.svelte';
import { clamp, frameAt, scrolled } from './viewport';

/** A press that moves less than this is a click. */
const CLICK_PIXELS = 3;

export interface DragSteps {
  /** The place is in pixels from the top left corner of `area`. */
  move(x: number, y: number): void;
  end?(moved: boolean): void;
}

/** Follows the pointer from a press to its release, also outside the window. */
export function followDrag(press: PointerEvent, area: Element, steps: DragSteps): void {
  const target = press.currentTarget as HTMLElement;
  const listening = new AbortController();
  const { signal } = listening;
  let moved = false;
  const move = (event: PointerEvent): void => {
    moved ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) >= CLICK_PIXELS;
    if (moved) steps.move(xIn(area, event), yIn(area, event));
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
export const yIn = (area: Element, event: MouseEvent): number => event.clientY - area.getBoundingClientRect().top;

/** A drag along the time axis. Past an edge the view scrolls, and faster the further out the pointer is. */
export function followTimeDrag(
  press: PointerEvent,
  area: Element,
  tab: Tab,
  steps: { move(frame: number, y: number): void; end(moved: boolean): void },
): void {
  let [pointerX, pointerY] = [0, 0];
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
    steps.move(frameUnder(tab, pointerX), pointerY);
  };
  tab.dragging = true;
  followDrag(press, area, {
    move(x, y) {
      [pointerX, pointerY] = [x, y];
      advance();
    },
    end(moved) {
      cancelAnimationFrame(frameRequest);
      tab.dragging = false;
      steps.end(moved);
    },
  });
}
