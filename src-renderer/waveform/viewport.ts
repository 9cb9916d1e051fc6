import type { FrameRange } from '../../src-main/api/frame-range';

/**
 * The part of a document that is on screen. `start` is the frame at the left edge, and may be
 * fractional. Pixels are CSS pixels.
 */
export interface Viewport {
  readonly start: number;
  readonly framesPerPixel: number;
}

/** The document's length, and the width in which it is shown. */
export interface Extent {
  readonly frameCount: number;
  readonly width: number;
}

const CLOSEST_FRAMES_PER_PIXEL = 1 / 48;

export const clamp = (value: number, min: number, max: number): number => Math.max(min, Math.min(max, value));

export const frameAt = (view: Viewport, x: number): number => view.start + x * view.framesPerPixel;
export const xOf = (view: Viewport, frame: number): number => (frame - view.start) / view.framesPerPixel;

export function fitted({ frameCount, width }: Extent): Viewport {
  return { start: 0, framesPerPixel: Math.max(CLOSEST_FRAMES_PER_PIXEL, frameCount / width) };
}

/** The nearest viewport that stays within the document and the limits of zoom. */
export function confined(view: Viewport, extent: Extent): Viewport {
  const framesPerPixel = clamp(view.framesPerPixel, CLOSEST_FRAMES_PER_PIXEL, fitted(extent).framesPerPixel);
  return { start: clamp(view.start, 0, extent.frameCount - extent.width * framesPerPixel), framesPerPixel };
}

/** Zooms so that the frame under `x` stays there. A factor above 1 zooms in. */
export function zoomedAbout(view: Viewport, x: number, factor: number, extent: Extent): Viewport {
  const { framesPerPixel } = confined({ start: 0, framesPerPixel: view.framesPerPixel / factor }, extent);
  return confined({ start: frameAt(view, x) - x * framesPerPixel, framesPerPixel }, extent);
}

export function scrolled(view: Viewport, pixels: number): Viewport {
  return { ...view, start: frameAt(view, pixels) };
}

export function centredOn(view: Viewport, frame: number, width: number): Viewport {
  return scrolled(view, xOf(view, frame) - width / 2);
}

/** The viewport that fits `range`, with a margin on both sides so that the selection handles can be reached. */
export function showing(range: FrameRange, { width }: Extent): Viewport {
  const framesPerPixel = Math.max(CLOSEST_FRAMES_PER_PIXEL, (range.end - range.start) / (width * 0.92));
  return centredOn({ start: 0, framesPerPixel }, (range.start + range.end) / 2, width);
}

export function isVisible(view: Viewport, frame: number, width: number): boolean {
  const x = xOf(view, frame);
  return x >= -0.5 && x <= width + 0.5;
}

/** Brings `frame` on screen: by a short scroll if it is just outside, and otherwise by centring it. */
export function revealing(view: Viewport, frame: number, width: number): Viewport {
  if (isVisible(view, frame, width)) return view;
  const x = xOf(view, frame);
  const margin = width * 0.05;
  if (x < -2 * margin || x > width + 2 * margin) return centredOn(view, frame, width);
  return scrolled(view, x < 0 ? x - margin : x - width + margin);
}
