import { expect, test } from 'vitest';
import { BlockQueue } from '../../../src-renderer/playback/block-queue';
import { Route } from '../../../src-renderer/playback/route';

/** The frames that a route plays, read back through its own map. */
function frames(route, legCount, loop) {
  for (let leg = 0; leg < legCount; leg++) route.next(4, loop);
  return Array.from({ length: route.end }, (_, offset) => route.frameAt(offset));
}

test('a route plays each range once, and skips what lies between', () => {
  const ranges = [
    { start: 0, end: 3 },
    { start: 10, end: 15 },
  ];
  expect(frames(new Route(ranges, 1), 9, false)).toEqual([1, 2, 10, 11, 12, 13, 14]);
});

test('a loop comes round to the start of its range', () => {
  expect(frames(new Route([{ start: 2, end: 7 }], 5), 3, true)).toEqual([5, 6, 2, 3, 4, 5, 6]);
});

test('a block runs on past a short leg, and the route knows where it will end', () => {
  const ranges = [
    { start: 0, end: 3 },
    { start: 10, end: 20 },
  ];
  const route = new Route(ranges, 2);
  expect(route.finalOffset).toBe(11);
  expect(route.nextBlock(4, false).map(({ start, frameCount }) => [start, frameCount])).toEqual([
    [2, 1],
    [10, 4],
  ]);
  expect(route.finalOffset).toBe(11);
});

test('a loop shorter than a block repeats inside one leg', () => {
  expect(new Route([{ start: 5, end: 8 }], 5).next(100, true)).toEqual({
    offset: 0,
    start: 5,
    frameCount: 3,
    repeats: 33,
  });
});

test('a loop whose audio was deleted ends', () => {
  expect(new Route([{ start: 5, end: 5 }], 5).next(100, true)).toBeNull();
});

test('turning the loop off finishes the round that is playing', () => {
  const route = new Route([{ start: 0, end: 2 }], 0);
  frames(route, 2, true);
  route.divert(3, (frame) => frame);
  expect(frames(route, 5, false)).toEqual([0, 1, 0, 1]);
});

const stereo = (...values) => Float32Array.from(values.flatMap((value) => [value, -value]));

function drain(queue, count) {
  const [left, right] = [new Float32Array(count), new Float32Array(count)];
  const written = queue.fill(left, right);
  expect([...right.subarray(0, written)]).toEqual([...left.subarray(0, written)].map((value) => -value));
  return [...left];
}

test('a queue that runs dry goes on where it stopped', () => {
  const queue = new BlockQueue(1);
  queue.put(0, stereo(1, 2));
  expect(drain(queue, 4)).toEqual([1, 2, 0, 0]);
  queue.put(2, stereo(3, 4));
  expect(drain(queue, 2)).toEqual([3, 4]);
});

test('new audio replaces what was queued, but never what was played', () => {
  const queue = new BlockQueue(1);
  queue.put(0, stereo(1, 2, 3, 4));
  queue.put(4, stereo(5, 6));
  expect(drain(queue, 3)).toEqual([1, 2, 3]);
  queue.put(2, stereo(7, 8, 9));
  expect(drain(queue, 4)).toEqual([8, 9, 0, 0]);
});

test('dropping audio that has not been queued yet changes nothing', () => {
  const queue = new BlockQueue(1);
  queue.put(0, stereo(1, 2));
  queue.put(9, stereo());
  expect(drain(queue, 4)).toEqual([1, 2, 0, 0]);
});

test('a rate below what Web Audio takes keeps its speed', () => {
  const queue = new BlockQueue(0.5);
  queue.put(0, stereo(1, 2));
  expect(drain(queue, 5)).toEqual([1, 1, 2, 2, 0]);
});
