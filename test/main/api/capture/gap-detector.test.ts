import { expect, test } from 'vitest';
import { GapDetector } from '../../../../src-main/api/capture/gap-detector';

const RATE = 48000;

/** Feeds 10 ms chunks whose clock is late by `lateness(second)` seconds, and whose timestamps by `stamps(second)`. */
function gapsFor(seconds, lateness, { settle = false, stamps = lateness } = {}) {
  const gaps = [];
  const detector = new GapDetector(RATE, (gap) => gaps.push(gap));
  for (let frame = 0; frame < seconds * RATE; frame += 480)
    detector.observe(frame, frame + lateness(frame / RATE) * RATE, frame + stamps(frame / RATE) * RATE);
  if (settle) detector.settle(seconds * RATE);
  return gaps;
}

test.each([500e-6, -500e-6])('an hour of drift at %d with jitter is no gap', (drift) => {
  expect(gapsFor(3600, (second) => 7 + second * drift + 0.02 * Math.abs(Math.sin(second * 997)))).toEqual([]);
});

test('a reader that is stalled for seconds, and again while it catches up, shows no gap', () => {
  const stalledUntil = (second) => (second < 4 ? 0 : second < 4.02 ? 7 : 9);
  expect(gapsFor(12, (second) => Math.max(0, stalledUntil(second) - second))).toEqual([]);
});

test('a few seconds of slight lateness are no gap, even at the end', () => {
  expect(gapsFor(12, (second) => (second % 6 >= 3 ? 0.1 : 0), { settle: true })).toEqual([]);
});

test('each lasting step is reported once, where it happened and with its length', () => {
  expect(gapsFor(20, (second) => (second >= 4 ? 0.08 : 0) + (second >= 12 ? 3 : 0))).toEqual([
    { frame: 4 * RATE, missingFrames: 0.08 * RATE },
    { frame: 12 * RATE, missingFrames: 3 * RATE },
  ]);
});

test('the gap of a queue that overflowed comes after the audio that the queue kept', () => {
  // The reader stops from second 4 to second 9, and the queue holds two seconds.
  const lateness = (second) => (second < 4 ? 0 : second < 6 ? 9 - second : 3);
  const stamps = (second) => (second < 6 ? 0 : 3);
  expect(gapsFor(12, lateness, { stamps })).toEqual([{ frame: 6 * RATE, missingFrames: 3 * RATE }]);
});

test('timestamps that wander make no gap, and ones that miss a gap do not move it', () => {
  const stamps = (second) => (second % 2 >= 1.5 ? 1 : 0);
  expect(gapsFor(12, () => 0, { stamps })).toEqual([]);
  expect(gapsFor(12, (second) => (second >= 5 ? 3 : 0), { stamps })).toEqual([
    { frame: 5 * RATE, missingFrames: 3 * RATE },
  ]);
});

test('a step in the first second is found', () => {
  expect(gapsFor(5, (second) => (second >= 0.5 ? 2 : 0))).toEqual([{ frame: RATE / 2, missingFrames: 2 * RATE }]);
});

test('a long step just before the end is reported on settling', () => {
  expect(gapsFor(4.5, (second) => (second >= 4 ? 3 : 0), { settle: true })).toEqual([
    { frame: 4 * RATE, missingFrames: 3 * RATE },
  ]);
});

test('with no timestamps, a gap is placed after the audio that had queued up', () => {
  const gaps = [];
  const detector = new GapDetector(RATE, (gap) => gaps.push(gap));
  // The reader stops at 2 s for 3 s. The queue keeps the first second, and is then read at three times its speed.
  const arrival = (second) => (second < 2 ? second : Math.max(5 + (second - 2) / 3, second + 2));
  for (let frame = 0; frame < 8 * RATE; frame += 480) detector.observe(frame, arrival(frame / RATE) * RATE);
  expect(gaps).toEqual([{ frame: 3 * RATE, missingFrames: 2 * RATE }]);
});
