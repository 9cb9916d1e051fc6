import { expect, test } from 'vitest';
import { PlayOrder } from '../../../src-renderer/playback/play-order';

/** Plans some segments, and returns the document frame at each offset. */
function frames(order, segmentCount, loop) {
  for (let segment = 0; segment < segmentCount; segment++) order.next(4, loop);
  return Array.from({ length: order.end }, (_, offset) => order.frameAt(offset));
}

test('each range plays once, and what lies between is skipped', () => {
  const ranges = [
    { start: 0, end: 3 },
    { start: 10, end: 15 },
  ];
  expect(frames(new PlayOrder(ranges, 1), 9, false)).toEqual([1, 2, 10, 11, 12, 13, 14]);
});

test('a loop comes round to the start of its range', () => {
  expect(frames(new PlayOrder([{ start: 2, end: 7 }], 5), 3, true)).toEqual([5, 6, 2, 3, 4, 5, 6]);
});

test('a block runs on past a short segment, and the final offset stays the same', () => {
  const ranges = [
    { start: 0, end: 3 },
    { start: 10, end: 20 },
  ];
  const order = new PlayOrder(ranges, 2);
  expect(order.finalOffset).toBe(11);
  expect(order.nextBlock(4, false).map(({ start, frameCount }) => [start, frameCount])).toEqual([
    [2, 1],
    [10, 4],
  ]);
  expect(order.finalOffset).toBe(11);
});

test('a loop shorter than a block repeats inside one segment', () => {
  expect(new PlayOrder([{ start: 5, end: 8 }], 5).next(100, true)).toEqual({
    offset: 0,
    start: 5,
    frameCount: 3,
    repeats: 33,
  });
});

test('a loop whose audio was deleted ends', () => {
  expect(new PlayOrder([{ start: 5, end: 5 }], 5).next(100, true)).toBeNull();
});

test('turning the loop off finishes the round that is playing', () => {
  const order = new PlayOrder([{ start: 0, end: 2 }], 0);
  frames(order, 2, true);
  order.replanFrom(3, (frame) => frame);
  expect(frames(order, 5, false)).toEqual([0, 1, 0, 1]);
});
