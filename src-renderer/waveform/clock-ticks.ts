// The ruler's ticks where time goes by the recording's clock, so that they fall on that clock's round values.
import { formatPosition, type TimeDisplay } from '../../src-main/api/time/time-display';
import { timecodeSeconds } from '../../src-main/api/time/timecode';
import { CLOCK_STEPS, decimalStep, timeTicks, type Tick } from './ticks';
import { frameAt, type Viewport } from './viewport';

/** The room for a label such as "01:00:10:12". */
const LABEL_PIXELS = 100;
/** Drop frame's numbers are never further than this from the true count at the nominal rate, even after a day. */
const DROP_FRAME_SLACK = 12;

/** The step in seconds, and the number of parts that minor ticks divide it into. */
function stepOf(leastSeconds: number): number[] {
  if (leastSeconds <= 0.5) return decimalStep(leastSeconds);
  return CLOCK_STEPS.find(([step]) => step >= leastSeconds) ?? [86_400 * Math.ceil(leastSeconds / 86_400), 4];
}

function timeOfDayTicks(view: Viewport, width: number, display: TimeDisplay): Tick[] {
  const { timeOfDay, timeExpansion } = display.clocks;
  const framesPerSecond = display.sampleRate * timeExpansion;
  const [step, parts] = stepOf(Math.max(0.001, (LABEL_PIXELS * view.framesPerPixel) / framesPerSecond));
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  const [first, last] = [0, width].map((x) => timeOfDay + frameAt(view, x) / framesPerSecond);
  const ticks: Tick[] = [];
  for (let index = Math.floor(first / step) * parts; (index * step) / parts <= last; index++) {
    const frame = ((index * step) / parts - timeOfDay) * framesPerSecond;
    ticks.push({
      frame,
      label: index % parts === 0 ? formatPosition(frame, display).slice(0, decimals ? 9 + decimals : 8) : '',
    });
  }
  return ticks;
}

/** Steps count the numbers of a timecode, of which each second has a whole number. */
function timecodeTicks(view: Viewport, width: number, display: TimeDisplay): Tick[] {
  const { sampleRate, timecodeRate: rate, clocks } = display;
  const nominal = Math.round(rate.framesPerSecond);
  const least = (LABEL_PIXELS * view.framesPerPixel * nominal) / sampleRate;
  const withinSecond = [1, 2, 3, 5, 6, 10, 12, 15].find((count) => count >= least && nominal % count === 0);
  const [seconds, secondParts] = stepOf(Math.max(1, least / nominal));
  const [step, parts] = withinSecond ? [withinSecond, withinSecond] : [seconds * nominal, secondParts];
  const minor = Number.isInteger(step / parts) ? step / parts : step;
  const [numbersPerSecond, slack] = rate.isDropFrame ? [nominal, DROP_FRAME_SLACK] : [rate.framesPerSecond, 0];
  const [first, last] = [0, width].map((x) => (clocks.timecode + frameAt(view, x) / sampleRate) * numbersPerSecond);
  const ticks: Tick[] = [];
  for (let number = Math.max(0, Math.floor((first - slack) / step) * step); number <= last + slack; number += minor) {
    const second = Math.floor(number / nominal);
    const clock = [Math.floor(second / 3600), Math.floor(second / 60) % 60, second % 60];
    // Where drop frame skips a minute's first numbers, a tick for the whole second goes on the first that exists.
    const candidates = withinSecond ? [number % nominal] : [number % nominal, nominal / 15];
    const time = candidates
      .map((frames) => timecodeSeconds([...clock, frames], rate))
      .find((each) => 'seconds' in each);
    if (!time) continue;
    const frame = (time.seconds - clocks.timecode) * sampleRate;
    ticks.push({ frame, label: number % step === 0 ? formatPosition(frame, display) : '' });
  }
  return ticks;
}

export function rulerTicks(view: Viewport, width: number, display: TimeDisplay): Tick[] {
  const { format, sampleRate } = display;
  if (format === 'timecode') return timecodeTicks(view, width, display);
  return format === 'timeOfDay' ? timeOfDayTicks(view, width, display) : timeTicks(view, width, sampleRate, format);
}
