import { expect, test } from 'vitest';
import { formatLength, formatPosition, parseLength, parsePosition } from '../../../src-main/api/time/time-display';
import { rulerTicks } from '../../../src-renderer/waveform/clock-ticks';

const RATE = 48_000;
const DROP_FRAME = { framesPerSecond: 30_000 / 1001, isDropFrame: true };

/** An hour, which starts 10.5 s before midnight and at timecode 01:00:00:00. */
const display = (format, more = {}) => ({
  format,
  sampleRate: RATE,
  frameCount: 3600 * RATE,
  clocks: { timeOfDay: 86_389.5, timeExpansion: 1, timecode: 3600 },
  timecodeRate: { framesPerSecond: 25, isDropFrame: false },
  ...more,
});

test('positions go by the clock, and lengths do not', () => {
  const [day, timecode] = [display('timeOfDay'), display('timecode')];
  expect([0, 12 * RATE].map((frame) => formatPosition(frame, day))).toEqual(['23:59:49.500', '00:00:01.500']);
  expect(formatPosition(2.2 * RATE, timecode)).toBe('01:00:02:05');
  expect([day, timecode].map((each) => formatLength(2.2 * RATE, each))).toEqual(['0:00:02.200', '00:00:02:05']);
  expect(['00:00:02:05', '2.2', '0:02.2'].map((text) => parseLength(text, timecode))).toEqual(
    Array(3).fill({ frames: 105_600 }),
  );
});

test.each([
  ['timeOfDay', '23:59:50', 0.5],
  ['timeOfDay', '0:30', 1810.5],
  ['timeOfDay', '00:00:01,25', 11.75],
  ['timeOfDay', '2 min', 120],
  ['timecode', '01:00:10:12', 10.48],
  ['timecode', '01001012', 10.48],
  ['timecode', '96000s', 2],
])('as %s, "%s" is %f s in', (format, text, seconds) => {
  expect(parsePosition(text, display(format), 0)).toEqual({ frames: Math.round(seconds * RATE) });
});

test.each([
  ['timeOfDay', '23:00', /starts at 23:59:49.500/],
  ['timeOfDay', '25:00', /not a time of day/],
  ['timecode', '00:59:00:00', /starts at 01:00:00:00/],
  ['timecode', '1:30', /not a timecode/],
])('as %s, "%s" is refused', (format, text, reason) => {
  expect(parsePosition(text, display(format), 0)).toEqual({ problem: expect.stringMatching(reason) });
});

test('in a recording of days, a time of day means the one nearest the cursor', () => {
  const long = display('timeOfDay', { frameCount: 72 * 3600 * RATE });
  const hourOf = (nearHour) => (parsePosition('20:00', long, nearHour * 3600 * RATE).frames / RATE - 10.5) / 3600;
  expect([0, 40, 71].map(hourOf)).toEqual([20, 44, 68]);
});

test('a slowed-down recording goes by the time in life', () => {
  const slow = display('timeOfDay', { clocks: { timeOfDay: 0, timeExpansion: 10, timecode: 0 } });
  expect([formatPosition(20 * RATE, slow), parsePosition('0:00:02', slow, 0)]).toEqual([
    '00:00:02.000',
    { frames: 20 * RATE },
  ]);
});

const labels = (shown, seconds, start = 0) =>
  rulerTicks({ start: start * RATE, framesPerPixel: (seconds * RATE) / 500 }, 500, shown)
    .filter(({ label, frame }) => label && frame >= start * RATE && frame <= (start + seconds) * RATE)
    .map(({ frame, label }) => `${Number((frame / RATE).toFixed(3))} ${label}`);

test("the ruler's ticks fall on the clock's round values", () => {
  expect(labels(display('timeOfDay'), 40)).toEqual(['0.5 23:59:50', '10.5 00:00:00', '20.5 00:00:10', '30.5 00:00:20']);
  expect(labels(display('timecode'), 0.5)).toEqual(['0 01:00:00:00', '0.2 01:00:00:05', '0.4 01:00:00:10']);
  const dropping = display('timecode', {
    timecodeRate: DROP_FRAME,
    clocks: { timeOfDay: 0, timeExpansion: 1, timecode: 0 },
  });
  expect(labels(dropping, 3, 58.5)).toEqual(['59.059 00:00:59;00', '60.06 00:01:00;02', '60.994 00:01:01;00']);
});
