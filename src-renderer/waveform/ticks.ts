import { positionOf, type FrequencyAxis } from '../../src-main/api/spectrogram';
import { formatTime, type TimeFormat } from '../../src-main/api/time/time';
import { frameAt, type Viewport } from './viewport';

export interface Tick {
  readonly frame: number;
  /** Empty on a minor tick. */
  readonly label: string;
}

/** Steps from one second up, as a clock has them, each with its number of minor ticks. */
export const CLOCK_STEPS = [
  ...[1, 60].flatMap((unit) => [
    [unit, 5],
    [2 * unit, 4],
    [5 * unit, 5],
    [10 * unit, 5],
    [15 * unit, 3],
    [30 * unit, 6],
  ]),
  ...[
    [1, 4],
    [2, 4],
    [3, 3],
    [6, 6],
    [12, 4],
    [24, 4],
  ].map(([hours, parts]) => [hours * 3600, parts]),
];

export function decimalStep(least: number): number[] {
  const power = 10 ** Math.floor(Math.log10(least));
  const digit = [1, 2, 5].find((candidate) => candidate * power >= least) ?? 10;
  return [digit * power, digit === 2 ? 4 : 5];
}

function clockLabel(seconds: number, decimals: number): string {
  const [whole, fraction] = seconds.toFixed(decimals).split('.');
  const clock = formatTime(Number(whole), 1, 'clock').slice(0, -4).replace(/^0:0?/, '');
  return fraction ? `${clock}.${fraction}` : clock;
}

/** The ticks of the time ruler, with labels far enough apart to read. */
export function timeTicks(view: Viewport, width: number, sampleRate: number, format: TimeFormat): Tick[] {
  const framesPerUnit = format === 'frames' ? 1 : sampleRate;
  const [first, last] = [0, width].map((x) => frameAt(view, x) / framesPerUnit);
  const unitsPerPixel = view.framesPerPixel / framesPerUnit;
  const least = unitsPerPixel * (unitsPerPixel < 1e-4 || last > 1e7 ? 110 : 80);
  const clockStep = format === 'clock' && least > 0.5 ? CLOCK_STEPS.find(([step]) => step >= least) : undefined;
  const [step, minors] = clockStep ?? decimalStep(least);
  const parts = format === 'frames' && step % minors !== 0 ? step : minors;
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));

  const ticks: Tick[] = [];
  for (let index = Math.floor(first / step) * parts; (index * step) / parts <= last; index++) {
    const value = (index * step) / parts;
    const label = index % parts !== 0 ? '' : format === 'clock' ? clockLabel(value, decimals) : value.toFixed(decimals);
    ticks.push({ frame: value * framesPerUnit, label });
  }
  return ticks;
}

/** A mark on a lane's scale. `y` runs from 0 at the top of the lane to 1 at the bottom. */
export interface ScaleMark {
  readonly y: number;
  readonly label: string;
}

/** Keeps each mark, in order of importance, that has room beside those kept before it. */
function spaced(marks: readonly ScaleMark[], laneHeight: number, gap: number): ScaleMark[] {
  const kept: ScaleMark[] = [];
  for (const mark of marks) {
    if (kept.every(({ y }) => Math.abs(y - mark.y) * laneHeight >= gap)) kept.push(mark);
  }
  return kept;
}

/** The decibel scale has its centre line this far below its top. */
const DECIBEL_RANGE = 60;

/** Full scale stops short of the lane's edge, so that its label fits and overs show. */
export function amplitudeY(sample: number, gain: number, laneHeight: number, isDecibels = false): number {
  const scaled = sample * gain;
  const height = isDecibels
    ? Math.sign(scaled) * Math.max(0, 1 + (20 * Math.log10(Math.abs(scaled))) / DECIBEL_RANGE)
    : scaled;
  return 0.5 - height * Math.max(0.4, 0.5 - 9 / laneHeight);
}

export function decibelMarks(laneHeight: number, gain: number, isDecibels = false): ScaleMark[] {
  const top = -6 * Math.round(Math.log2(gain));
  const steps = isDecibels ? [0, -24, -48, -12, -36, -6, -18, -30, -42] : [0, -6, -12, -18, -3, -24];
  // Zoomed out, full scale matters most.
  const marks = [...(top > 0 ? [0] : []), ...steps.map((below) => top + below)].flatMap((levelDb) =>
    [1, -1].map((sign) => ({
      y: amplitudeY(sign * 10 ** (levelDb / 20), gain, laneHeight, isDecibels),
      label: `${levelDb > 0 ? '+' : ''}${levelDb}`.replace('-', '−'),
    })),
  );
  const inside = marks.filter(({ y }) => Math.min(y, 1 - y) * laneHeight >= 5);
  return spaced(
    [{ y: 0.5, label: isDecibels ? String(top - DECIBEL_RANGE).replace('-', '−') : '−∞' }, ...inside],
    laneHeight,
    17,
  );
}

/** The marks of a frequency axis that is `length` pixels long, at least `gap` pixels apart. `y` is 0 at its high end. */
export function frequencyMarks(length: number, axis: FrequencyAxis, gap = 16): ScaleMark[] {
  const { scale, lowHz, highHz } = axis;
  const [step] = decimalStep(((highHz - lowHz) * gap * 1.75) / length);
  const first = Math.ceil(lowHz / step);
  const even = Array.from({ length: Math.floor(highHz / step) + 1 - first }, (_, index) => (first + index) * step);
  const decades = [1, 5, 2].flatMap((digit) => [1e3, 1e2, 1e4, 1e5, 10].map((power) => digit * power));
  // Zoomed in to less than a decade, a logarithmic axis is nearly even.
  const marks = (scale === 'linear' || highHz < 10 * lowHz ? even : decades).map((hertz) => ({
    y: 1 - positionOf(axis, hertz),
    label: hertz >= 1000 ? `${Number((hertz / 1000).toFixed(3))} kHz` : `${Number(hertz.toFixed(2))} Hz`,
  }));
  return spaced(
    marks.filter(({ y }) => Math.min(y, 1 - y) * length >= gap * 0.375),
    length,
    gap,
  );
}
