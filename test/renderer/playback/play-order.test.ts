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

test('silences are passed over, and planning waits where the search ends', () => {
  const order = new PlayOrder([{ start: 0, end: 20 }], 0);
  order.searched = { start: 0, end: 10, silences: [{ start: 2, end: 7 }] };
  expect(frames(order, 9, false)).toEqual([0, 1, 7, 8, 9]);
  expect(order.frameToSearch(false)).toBe(10);
  order.searched = { start: 10, end: 30, silences: [{ start: 11, end: 25 }] };
  expect(frames(order, 9, false)).toEqual([0, 1, 7, 8, 9, 10]);
  expect(order.frameToSearch(false)).toBeNull();
});

test('a loop that lies inside one silence still plays a moment of each round', () => {
  const order = new PlayOrder([{ start: 5, end: 9 }], 5);
  order.searched = { start: 0, end: 30, silences: [{ start: 1, end: 29 }] };
  expect([order.next(4, true), order.frameToSearch(true)]).toEqual([null, 5]);
  order.searched = { start: 5, end: 30, silences: [{ start: 6, end: 29 }] };
  expect(frames(order, 3, true)).toEqual([5, 5, 5]);
});

test('after a change of speed, what is still to be heard counts in the new frames', () => {
  const order = new PlayOrder([{ start: 0, end: 1000 }], 600);
  order.next(8, false);
  order.replanFrom(6, (frame) => frame / 2);
  expect([2, 4, 6].map((offset) => order.frameAt(offset))).toEqual([301, 302, 303]);
  order.replanFrom(4, (frame) => frame * 2);
  expect([2, 4].map((offset) => order.frameAt(offset))).toEqual([602, 604]);
});
