import type { FrameRange } from '../../src-main/api/frame-range';
import { hairline, token, useFont, type Surface } from './canvas';
import type { Flag } from './flags';
import type { Box } from './canvas-painter.svelte';
import type { Tick } from './ticks';
import { clamp, xOf, type Viewport } from './viewport';

export function paintTicks(surface: Surface, scene: Box & { viewport: Viewport; ticks: readonly Tick[] }): void {
  const { context, height, ratio } = surface;
  useFont(surface, 11);
  context.textBaseline = 'alphabetic';
  for (const { frame, label } of scene.ticks) {
    const x = Math.round(xOf(scene.viewport, frame) * ratio);
    const length = Math.round((label ? 15 : 4) * ratio);
    context.fillStyle = token('border-strong');
    context.fillRect(x, height - length, hairline(surface), length);
    context.fillStyle = token('text-muted');
    const left = x + 5 * ratio;
    const whole = label && left >= 0 && left + context.measureText(label).width <= surface.width;
    if (whole) context.fillText(label, left, height - 7 * ratio);
  }
}

/** Converts CSS to device pixels, clamped near the canvas, since coordinates far outside it lose precision. */
const pixelOf = ({ width, ratio }: Surface, x: number): number => clamp(Math.round(x * ratio), -8, width + 8);

/** Shortens a label to fit `room` pixels. Its end is kept, since that is where "Take 11" differs from "Take 12". */
function shortened({ context, ratio }: Surface, label: string, room: number): string {
  const letters = [...label.slice(0, 400)];
  const withHead = (count: number): string =>
    `${letters.slice(0, count).join('')}…${letters.slice(-2).join('').trim()}`;
  if (context.measureText(label.slice(0, 400)).width <= room) return letters.join('');
  for (let count = Math.min(letters.length - 3, Math.floor(room / ratio / 5)); count >= 0; count--) {
    if (context.measureText(withHead(count)).width <= room) return withHead(count);
  }
  return '';
}

export function paintFlags(surface: Surface, scene: Box & { flags: readonly Flag[]; currentId?: number }): void {
  const { context, height, ratio } = surface;
  const top = Math.round(2 * ratio);
  context.textBaseline = 'middle';
  useFont(surface, 11, 500);
  for (const { marker, ...flag } of scene.flags) {
    const kind = marker.length > 0 ? 'region' : 'marker';
    const current = marker.id === scene.currentId;
    const [left, right, labelRight] = [flag.left, flag.right, flag.labelRight].map((x) => pixelOf(surface, x));
    context.fillStyle = token(current ? kind : `${kind}-flag`);
    context.fillRect(left, top, right - left, height - top);
    context.fillStyle = token(kind);
    context.fillRect(left, top, hairline(surface), height - top);
    if (marker.length > 0) context.fillRect(right, top, hairline(surface), height - top);

    const textLeft = Math.max(0, left) + 6 * ratio;
    const room = labelRight - textLeft - 2 * ratio;
    if (!marker.label || room < 10 * ratio) continue;
    context.fillStyle = token(current ? 'lane' : 'text');
    context.fillText(shortened(surface, marker.label, room), textLeft, (top + height) / 2 + ratio / 2);
  }
}

export interface GuidesScene extends Box {
  readonly viewport: Viewport;
  readonly flags: readonly Flag[];
  /** The regions that Find Regions would add. */
  readonly found: readonly FrameRange[];
}

/** Paints over the lanes: a line under each flag, and the regions that are about to be added. */
export function paintGuides(surface: Surface, { viewport, flags, found }: GuidesScene): void {
  const { context, width, height, ratio } = surface;
  const line = (x: number): void => context.fillRect(x, 0, hairline(surface), height);
  let painted = -Infinity;
  for (const range of found) {
    const [left, right] = [range.start, range.end].map((frame) => pixelOf(surface, xOf(viewport, frame)));
    if (right <= painted || right < 0 || left > width) continue;
    context.fillStyle = token('found');
    context.fillRect(left, 0, Math.max(1, right - left), height);
    context.fillStyle = token('found-edge');
    if (right - left > 6 * ratio) [left, right].forEach(line);
    painted = right;
  }
  // Leave out the marker lines when there are so many that they would hide the waveform.
  if (flags.length > width / ratio / 8) return;
  context.globalAlpha = 0.6;
  for (const { marker, left, right } of flags) {
    context.fillStyle = token(marker.length > 0 ? 'region' : 'marker');
    line(pixelOf(surface, left));
    if (marker.length > 0) line(pixelOf(surface, right));
  }
  context.globalAlpha = 1;
}
