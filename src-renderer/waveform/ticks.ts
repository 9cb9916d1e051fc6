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

/** Full scale stops short of the lane's edge, so that its label fits and overs show. */
export function amplitudeY(sample: number, gain: number, laneHeight: number): number {
  return 0.5 - sample * gain * Math.max(0.4, 0.5 - 9 / laneHeight);
}

export function decibelMarks(laneHeight: number, gain: number): ScaleMark[] {
  const top = -6 * Math.round(Math.log2(gain));
  const marks = [0, -6, -12, -18, -3, -24].flatMap((below) =>
    [1, -1].map((sign) => ({
      y: amplitudeY(sign * 10 ** ((top + below) / 20), gain, laneHeight),
      label: String(top + below).replace('-', '−'),
    })),
  );
  const inside = marks.filter(({ y }) => Math.min(y, 1 - y) * laneHeight >= 5);
  return spaced([{ y: 0.5, label: '−∞' }, ...inside], laneHeight, 17);
}

export function frequencyMarks(laneHeight: number, sampleRate: number, scale: 'linear' | 'logarithmic'): ScaleMark[] {
  const highest = sampleRate / 2;
  const [step] = decimalStep((highest * 28) / laneHeight);
  const linear = Array.from({ length: Math.floor(highest / step) }, (_, index) => (index + 1) * step);
  const logarithmic = [1, 5, 2].flatMap((digit) => [1e3, 1e2, 1e4, 1e5, 10].map((power) => digit * power));
  const marks = (scale === 'linear' ? linear : logarithmic).map((hertz) => ({
    y: 1 - (scale === 'linear' ? hertz / highest : Math.log(hertz / 20) / Math.log(highest / 20)),
    label: hertz >= 1000 ? `${hertz / 1000} kHz` : `${hertz} Hz`,
  }));
  return spaced(
    marks.filter(({ y }) => Math.min(y, 1 - y) * laneHeight >= 6),
    laneHeight,
    16,
  );
}
