import type { MarkerView } from '../../src-main/api/document-views';
import { xOf, type Viewport } from './viewport';

const GRIP_PIXELS = 5;
const BARE_FLAG_PIXELS = 10;
const WIDEST_FLAG_PIXELS = 180;

/** A marker on the ruler. `right` ends a region, or a point's label. */
export interface Flag {
  readonly marker: MarkerView;
  readonly left: number;
  readonly right: number;
  /** Where the next flag cuts the label short. */
  readonly labelRight: number;
}

/** The flags on screen. Of markers that share a pixel only the first gets one, so the cost follows the width. */
export function layOutFlags(markers: readonly MarkerView[], viewport: Viewport, width: number): Flag[] {
  const shown: { marker: MarkerView; left: number; end: number }[] = [];
  for (const marker of markers) {
    const left = xOf(viewport, marker.start);
    if (left > width + 1) break;
    const end = xOf(viewport, marker.start + marker.length);
    const last = shown.at(-1);
    const hidden = last && left - last.left < 1 && Math.abs(end - last.end) < 1;
    if (end >= -1 && !hidden) shown.push({ marker, left, end });
  }
  return shown.map(({ marker, left, end }, index) => {
    const next = shown[index + 1]?.left ?? Infinity;
    const wanted = marker.label ? Math.min(WIDEST_FLAG_PIXELS, 12 + marker.label.length * 6.6) : BARE_FLAG_PIXELS;
    const right = marker.length > 0 ? end : Math.max(left + 1, Math.min(left + wanted, next - 1));
    return { marker, left, right, labelRight: Math.min(right, next) };
  });
}

export interface FlagHit {
  readonly marker: MarkerView;
  readonly part: 'start' | 'end' | 'whole';
}

/** A region's edge wins over any body, and a later flag over an earlier one, as they are painted. */
export function flagAt(flags: readonly Flag[], x: number): FlagHit | null {
  let body: FlagHit | null = null;
  let edge: FlagHit | null = null;
  for (const { marker, left, right } of flags) {
    const grip = Math.min(GRIP_PIXELS, (right - left) / 3);
    if (marker.length > 0 && x >= left - (edge ? 0 : GRIP_PIXELS) && x <= left + grip) edge = { marker, part: 'start' };
    else if (marker.length > 0 && x >= right - grip && x <= right + GRIP_PIXELS) edge = { marker, part: 'end' };
    else if (x >= left - GRIP_PIXELS && x <= right) body = { marker, part: 'whole' };
  }
  return edge ?? body;
}

/** The marker after a drag by `frames`. It stays inside the audio, and a region keeps at least one frame. */
export function dragged({ marker, part }: FlagHit, frames: number, frameCount: number): MarkerView {
  const end = marker.start + marker.length;
  if (part === 'end') return { ...marker, length: Math.max(1, Math.min(frameCount, end + frames) - marker.start) };
  const latest = part === 'start' ? end - 1 : frameCount - marker.length;
  const start = Math.max(0, Math.min(latest, marker.start + frames));
  return { ...marker, start, length: part === 'start' ? end - start : marker.length };
}
