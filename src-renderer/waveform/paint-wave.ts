import type { DocumentView } from '../../src-main/api/document-views';
import type { FrameRange } from '../../src-main/api/frame-range';
import type { Envelope } from './adjustment';
import { Bars } from './bars';
import { hairline, token, type Surface } from './canvas';
import type { Lane } from './lanes';
import type { Picture } from './picture';
import { putBars, tokenPixel } from './pixels';
import { amplitudeY } from './ticks';
import { clamp, frameAt, xOf, type Viewport } from './viewport';

/** RMS is shaded only when a column covers at least this many frames. With fewer it just repeats the peaks. */
const LEAST_RMS_FRAMES = 24;

export interface WaveStyle {
  readonly viewport: Viewport;
  readonly selection: FrameRange;
  readonly gain: number;
  readonly isDecibels?: boolean;
  readonly envelope?: Envelope;
  /** The format decides what counts as clipped. */
  readonly view: Pick<DocumentView, 'clipLevels' | 'encoding'>;
}

export function isFloat({ encoding }: Pick<DocumentView, 'encoding'>): boolean {
  return encoding === 'f32' || encoding === 'f64';
}

/** Float audio keeps what lies beyond full scale, so it can only have been clipped at exactly that level. */
function clipTest(view: WaveStyle['view']): (min: number, max: number) => boolean {
  const { low, high } = view.clipLevels;
  return isFloat(view) ? (min, max) => Math.max(max, -min) === high : (min, max) => max >= high || min <= low;
}

interface Outline {
  readonly min: Float32Array;
  readonly max: Float32Array;
  readonly rms: Float32Array;
}

type Peaks = Extract<Picture, { kind: 'peaks' }>;

/** Merges some of a picture's channels into one peak per device pixel. The picture may be from another zoom. */
function outlineOf(
  picture: Peaks,
  channels: readonly number[],
  { viewport, envelope }: WaveStyle,
  surface: Surface,
): Outline {
  const { width, ratio } = surface;
  const { peaks, columnCount, firstColumn, framesPerColumn } = picture;
  const min = new Float32Array(width).fill(Infinity);
  const max = new Float32Array(width).fill(-Infinity);
  const rms = new Float32Array(width);
  const step = viewport.framesPerPixel / ratio / framesPerColumn;
  const origin = Math.round(viewport.start / framesPerColumn) - firstColumn;
  for (const channel of channels) {
    const base = channel * columnCount;
    for (let x = 0; x < width; x++) {
      const first = Math.floor(origin + x * step);
      const end = Math.min(columnCount, Math.max(first + 1, Math.floor(origin + (x + 1) * step)));
      for (let column = Math.max(0, first); column < end; column++) {
        min[x] = Math.min(min[x], peaks.min[base + column]);
        max[x] = Math.max(max[x], peaks.max[base + column]);
        rms[x] = Math.max(rms[x], peaks.rms[base + column]);
      }
    }
  }
  for (let x = 0; envelope && x < width; x++) {
    const factor = envelope(frameAt(viewport, (x + 0.5) / ratio));
    if (min[x] <= max[x]) for (const values of [min, max, rms]) values[x] *= factor;
  }
  return { min, max, rms };
}

function laneY({ ratio }: Surface, { top, height }: Lane, { gain, isDecibels }: WaveStyle): (sample: number) => number {
  return (sample) => clamp(top + height * amplitudeY(sample, gain, height / ratio, isDecibels), top, top + height - 1);
}

/** The spans before, in and after the selection, in device pixels, each with the prefix of its colours. */
function zones({ width, ratio }: Surface, { viewport, selection }: WaveStyle): [number, number, string][] {
  const [from, to] = [selection.start, selection.end].map((at) =>
    clamp(Math.round(xOf(viewport, at) * ratio), 0, width),
  );
  return [
    [0, from, 'wave'],
    [from, to, 'wave-selected'],
    [to, width, 'wave'],
  ];
}

export function paintPeaks(surface: Surface, lane: Lane, picture: Peaks, channels: number[], style: WaveStyle): void {
  const { width } = surface;
  const { min, max, rms } = outlineOf(picture, channels, style, surface);
  const y = laneY(surface, lane, style);
  const thinnest = hairline(surface);
  const bars = new Bars(width, lane.height);
  const bar = (x: number, low: number, high: number): void => {
    const top = Math.floor(y(high));
    bars.add(x, top - lane.top, Math.max(thinnest, Math.ceil(y(low)) - top));
  };
  const isClipped = clipTest(style.view);
  const shaded = picture.framesPerColumn >= LEAST_RMS_FRAMES;

  for (const [from, to, colours] of zones(surface, style)) {
    bars.use(tokenPixel(`${colours}-${shaded ? 'peak' : 'rms'}`));
    for (let x = from; x < to; x++) {
      // Each bar reaches its neighbour, so that a steep slope has no holes.
      const before = x > 0 && min[x - 1] <= max[x - 1] ? x - 1 : x;
      if (min[x] <= max[x]) bar(x, Math.min(min[x], max[before]), Math.max(max[x], min[before]));
    }
    bars.use(tokenPixel(`${colours}-rms`));
    for (let x = from; shaded && x < to; x++) {
      const [low, high] = [Math.max(min[x], -rms[x]), Math.min(max[x], rms[x])];
      if (low <= high) bar(x, low, high);
    }
  }
  bars.use(tokenPixel('wave-clipped'));
  for (let x = 0; x < width; x++) if (isClipped(min[x], max[x])) bar(x, min[x], max[x]);
  if (isFloat(style.view)) {
    bars.use(tokenPixel('wave-over'));
    for (let x = 0; x < width; x++) {
      if (max[x] > 1) bar(x, 1, max[x]);
      if (min[x] < -1) bar(x, min[x], -1);
    }
  }
  putBars(surface, bars, lane.top);
}

/** Paints single samples. Each is drawn in the middle of its frame, so selection edges fall between samples. */
export function paintSamples(
  surface: Surface,
  lane: Lane,
  picture: Extract<Picture, { kind: 'samples' }>,
  channel: number,
  style: WaveStyle,
): void {
  const { context, ratio, width } = surface;
  const { viewport, selection, view, envelope } = style;
  const y = laneY(surface, lane, style);
  const spacing = ratio / viewport.framesPerPixel;
  const points = Array.from({ length: picture.samples.length / picture.channelCount }, (_, index) => {
    const frame = picture.firstColumn + index;
    return {
      frame,
      x: xOf(viewport, frame + 0.5) * ratio,
      value: picture.samples[index * picture.channelCount + channel] * (envelope?.(frame) ?? 1),
    };
  }).filter(({ x }) => x > -spacing && x < width + spacing);

  const isClipped = clipTest(view);
  const dotted = spacing >= 7 * ratio;
  context.lineWidth = hairline(surface);
  for (const [from, to, colours] of zones(surface, style)) {
    context.strokeStyle = token(`${colours}-${dotted ? 'peak' : 'rms'}`);
    context.beginPath();
    for (const { x, value } of points) if (x >= from - spacing && x < to + spacing) context.lineTo(x, y(value));
    if (from < to) context.stroke();
  }
  for (const { frame, x, value } of points) {
    const warning = isClipped(value, value) ? 'wave-clipped' : Math.abs(value) > 1 ? 'wave-over' : null;
    if (!dotted && !warning) continue;
    const selected = frame >= selection.start && frame < selection.end;
    context.fillStyle = token(warning ?? (selected ? 'wave-selected-rms' : 'wave-rms'));
    context.beginPath();
    context.arc(x, y(value), (dotted ? 2.5 : 1.5) * ratio, 0, 2 * Math.PI);
    context.fill();
  }
}
