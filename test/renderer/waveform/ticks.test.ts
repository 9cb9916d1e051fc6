import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decibelMarks, frequencyMarks, timeTicks } from '../../../src-renderer/waveform/ticks';

const labels = (startSeconds, seconds, format) =>
  timeTicks({ start: startSeconds * 48000, framesPerPixel: (seconds * 48000) / 400 }, 400, 48000, format)
    .map(({ label }) => label)
    .filter(Boolean);

test.each([
  [0, 4, 'clock', ['0:00', '0:01', '0:02', '0:03', '0:04']],
  [0, 60, 'clock', ['0:00', '0:15', '0:30', '0:45', '1:00']],
  [59.85, 0.41, 'clock', ['0:59.8', '0:59.9', '1:00.0', '1:00.1', '1:00.2']],
  [0, 36000, 'clock', ['0:00', '2:00:00', '4:00:00', '6:00:00', '8:00:00', '10:00:00']],
  [0, 200, 'seconds', ['0', '50', '100', '150', '200']],
  [0, 1, 'frames', ['0', '10000', '20000', '30000', '40000']],
])('from %d s, %d s of ruler in %s format reads %j', (start, seconds, format, expected) => {
  expect(labels(start, seconds, format)).toEqual(expected);
});

test('at any zoom the labels differ, and ticks in frames stand on whole frames', () => {
  const view = fc.record({
    start: fc.integer({ min: 0, max: 1.7e9 }),
    framesPerPixel: fc.double({ min: -5.5, max: 22, noNaN: true }).map((power) => 2 ** power),
  });
  const law = fc.property(view, fc.constantFrom('clock', 'seconds', 'frames'), (view, format) => {
    const ticks = timeTicks(view, 1500, 48000, format);
    const named = ticks.map(({ label }) => label).filter(Boolean);
    expect(new Set(named).size).toBe(named.length);
    expect(named.length).toBeGreaterThan(2);
    expect(ticks.length).toBeLessThan(300);
    if (format === 'frames') expect(ticks.every(({ frame }) => Number.isInteger(frame))).toBe(true);
  });
  fc.assert(law, { seed: 4, numRuns: 500 });
});

test('-6 dB is marked halfway between the axis and full scale', () => {
  const above = Object.fromEntries(decibelMarks(300, 1).flatMap(({ y, label }) => (y < 0.5 ? [[label, 0.5 - y]] : [])));
  expect(above['−6'] / above['0']).toBeCloseTo(0.501, 3);
});

test('vertical zoom moves the scale with the waveform', () => {
  expect(decibelMarks(60, 4).map(({ label }) => label)).toEqual(['−∞', '−12', '−12']);
});

test('frequencies are marked where they lie on each axis', () => {
  const at = (scale, label) =>
    frequencyMarks(400, { scale, lowHz: scale === 'linear' ? 0 : 20, highHz: 20_000 }).find(
      (mark) => mark.label === label,
    ).y;
  expect(at('linear', '10 kHz')).toBeCloseTo(0.5);
  expect(at('logarithmic', '200 Hz')).toBeCloseTo(2 / 3);
});

test('on the decibel scale, equal steps in level are equal steps in height', () => {
  const heights = ['0', '−12', '−24', '−36', '−48', '−60'].map(
    (label) => decibelMarks(600, 1, true).find((mark) => mark.label === label).y,
  );
  expect(heights).toEqual([0, 1, 2, 3, 4, 5].map((step) => expect.closeTo(0.015 + step * 0.097, 6)));
});
