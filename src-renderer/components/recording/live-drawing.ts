import { LIVE_COLUMN_FRAMES, type TakeMarker } from '../../../src-main/api/calls/recording-calls';
import type { LivePeaks } from '../../capture/live-peaks';
import { hairline, token, useFont, type Surface } from '../../waveform/canvas';
import { rulerLabel } from './recording-labels';

/** In CSS pixels. */
export const RULER_HEIGHT = 24;
export const SCALE_WIDTH = 40;
const SECOND_WIDTH = 48;
const FLAG_REACH = 200;
const LANE_MARGIN = 6;
const GRID_DB = [-6, -12];

export interface LiveScene {
  readonly peaks: LivePeaks;
  readonly sampleRate: number;
  readonly markers: readonly TakeMarker[];
}

/** Pixel `x` shows the columns from `(x + firstPixel) × columnsPerPixel`. Whole pixels keep a scroll from shimmering. */
interface Span {
  readonly firstPixel: number;
  readonly columnsPerPixel: number;
}

interface Lane {
  readonly middle: number;
  /** The distance from the middle to full scale. */
  readonly reach: number;
}

const xOf = (frame: number, { firstPixel, columnsPerPixel }: Span): number =>
  Math.floor(frame / LIVE_COLUMN_FRAMES / columnsPerPixel) - firstPixel;

function lanesOf(top: number, bottom: number, count: number, margin: number): Lane[] {
  const height = (bottom - top) / count;
  return Array.from({ length: count }, (_, index) => ({
    middle: Math.round(top + height * (index + 0.5)),
    reach: Math.max(1, height / 2 - margin),
  }));
}

const mainLanes = ({ height, ratio }: Surface, count: number): Lane[] =>
  lanesOf(RULER_HEIGHT * ratio, height, count, LANE_MARGIN * ratio);

function fill({ context }: Surface, colour: string, x: number, y: number, width: number, height: number): void {
  context.fillStyle = token(colour);
  context.fillRect(x, Math.round(y), width, height);
}

/** The lines of a lane's scale. A low lane has no room for them, and they would be taken for its edges. */
function gridOf({ middle, reach }: Lane, ratio: number): { y: number; levelDb: number }[] {
  return GRID_DB.filter((_, index) => reach > 40 * ratio * (index + 1)).flatMap((levelDb) =>
    [-1, 1].map((side) => ({ y: middle + side * reach * 10 ** (levelDb / 20), levelDb })),
  );
}

function drawLaneEdge(surface: Surface, { middle, reach }: Lane): void {
  const line = hairline(surface);
  fill(surface, 'border', 0, middle - reach - LANE_MARGIN * surface.ratio - line, surface.width, line);
}

/** The names of the lanes and their dB scale, to the left of the waveform. */
export function drawScale(surface: Surface, labels: readonly string[]): void {
  const { context, width, height, ratio } = surface;
  fill(surface, 'border', width - hairline(surface), RULER_HEIGHT * ratio, hairline(surface), height);
  useFont(surface, 10);
  context.textBaseline = 'middle';
  context.textAlign = 'right';
  mainLanes(surface, labels.length).forEach((lane, channel) => {
    drawLaneEdge(surface, lane);
    context.fillStyle = token('text-muted');
    for (const { y, levelDb } of gridOf(lane, ratio)) context.fillText(`−${-levelDb}`, width - 6 * ratio, y);
    context.fillStyle = token('text');
    context.fillText(labels[channel], width - 6 * ratio, lane.middle);
  });
}

function drawLanes(surface: Surface, lanes: readonly Lane[]): void {
  const { width, height, ratio } = surface;
  fill(surface, 'lane', 0, RULER_HEIGHT * ratio, width, height);
  for (const lane of lanes) {
    drawLaneEdge(surface, lane);
    fill(surface, 'lane-axis', 0, lane.middle, width, hairline(surface));
    for (const { y } of gridOf(lane, ratio)) fill(surface, 'lane-grid', 0, y, width, hairline(surface));
  }
}

function columnsPerPixelOf(sampleRate: number, ratio: number): number {
  return sampleRate / LIVE_COLUMN_FRAMES / (SECOND_WIDTH * ratio);
}

/** How far into the scrolling waveform a frame lies, in device pixels. */
export function pixelOf(frame: number, sampleRate: number, ratio: number): number {
  return xOf(frame, { firstPixel: 0, columnsPerPixel: columnsPerPixelOf(sampleRate, ratio) });
}

/** One piece of the scrolling waveform, with its part of the lanes, the ruler and of the markers. */
export function drawTile(surface: Surface, scene: LiveScene, firstPixel: number): void {
  const span = { firstPixel, columnsPerPixel: columnsPerPixelOf(scene.sampleRate, surface.ratio) };
  const lanes = mainLanes(surface, scene.peaks.channelCount);
  drawLanes(surface, lanes);
  drawRuler(surface, span, scene.sampleRate);
  drawWave(surface, scene.peaks, span, lanes);
  drawMarkers(surface, scene.markers, span, RULER_HEIGHT * surface.ratio, true);
}

/** The whole take, with room for at least a minute. More than two channels share one lane. */
export function drawWhole(surface: Surface, scene: LiveScene, frameCount: number): void {
  const shownFrames = Math.max(frameCount, 60 * scene.sampleRate);
  const span = { firstPixel: 0, columnsPerPixel: shownFrames / LIVE_COLUMN_FRAMES / surface.width };
  const { channelCount } = scene.peaks;
  drawWave(surface, scene.peaks, span, lanesOf(0, surface.height, channelCount > 2 ? 1 : channelCount, surface.ratio));
  drawMarkers(surface, scene.markers, span, 0, false);
}

function drawRuler(surface: Surface, span: Span, sampleRate: number): void {
  const { context, width, ratio } = surface;
  const first = Math.floor((span.firstPixel * span.columnsPerPixel * LIVE_COLUMN_FRAMES) / sampleRate);
  useFont(surface, 11);
  context.textBaseline = 'middle';
  for (let second = Math.max(0, first - 1), x; (x = xOf(second * sampleRate, span)) < width; second++) {
    const labelled = second % 2 === 0;
    const length = Math.round((labelled ? 10 : 4) * ratio);
    fill(surface, 'border-strong', x, RULER_HEIGHT * ratio - length, hairline(surface), length);
    context.fillStyle = token('text-muted');
    if (labelled) context.fillText(rulerLabel(second), x + 5 * ratio, 12 * ratio);
  }
}

function drawWave({ context, width }: Surface, peaks: LivePeaks, span: Span, lanes: readonly Lane[]): void {
  const edge = (x: number): number => Math.floor((x + span.firstPixel) * span.columnsPerPixel);
  lanes.forEach(({ middle, reach }, channel) => {
    const columns = Array.from({ length: width }, (_, x) =>
      peaks.read(channel, edge(x), Math.max(edge(x + 1), edge(x) + 1), peaks.channelCount / lanes.length),
    );
    const bar = (x: number, low: number, high: number): void => {
      const top = Math.round(middle - Math.min(high, 1) * reach);
      context.fillRect(x, top, 1, Math.max(1, Math.round(middle - Math.max(low, -1) * reach) - top));
    };
    context.fillStyle = token('wave-peak');
    columns.forEach((column, x) => column && bar(x, column.min, column.max));
    context.fillStyle = token('wave-rms');
    columns.forEach(
      (column, x) => column && bar(x, Math.max(column.min, -column.rms), Math.min(column.max, column.rms)),
    );
    context.fillStyle = token('wave-clipped');
    columns.forEach(
      (column, x) => column && Math.max(column.max, -column.min) >= 0.9999 && bar(x, column.min, column.max),
    );
  });
}

function drawMarkers(surface: Surface, markers: readonly TakeMarker[], span: Span, top: number, flags: boolean): void {
  const { context, width, height, ratio } = surface;
  useFont(surface, 11, 500);
  for (const { frame, label, kind } of markers) {
    const x = xOf(frame, span);
    if (x < -FLAG_REACH * ratio || x >= width) continue;
    if (flags) {
      const flagWidth = Math.round(context.measureText(label).width + 12 * ratio);
      fill(surface, kind === 'gap' ? 'record-soft' : 'marker-flag', x, top, flagWidth, Math.round(18 * ratio));
      context.fillStyle = token('text');
      context.fillText(label, x + 6 * ratio, top + 9.5 * ratio);
    }
    fill(surface, kind === 'gap' ? 'record' : 'marker', x, top, hairline(surface), height);
  }
}
