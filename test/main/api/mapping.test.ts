import { expect, test } from 'vitest';
import { Mapping } from '../../../src-main/api/mapping';

const splice = (start, end, insertedFrames) => ({ start, end, insertedFrames });

test.each([
  ['before a cut', 5, [splice(10, 20, 0)], 5],
  ['inside a cut', 15, [splice(10, 20, 0)], 10],
  ['after a cut', 25, [splice(10, 20, 0)], 15],
  ['after a paste', 25, [splice(10, 10, 7)], 32],
  ['inside an effect', 15, [splice(10, 20, 10)], 15],
  ['inside a trim', 15, [splice(0, 10, 0), splice(20, 30, 0)], 5],
  ['after a trim', 30, [splice(0, 10, 0), splice(20, 30, 0)], 10],
])('a playhead %s stays on its sound', (_, frame, splices, expected) => {
  expect(new Mapping(splices).follow(frame)).toBe(expected);
});

const stretch = (start, end, insertedFrames) => ({ start, end, insertedFrames, isStretch: true });

test.each([
  ['a point before it stays', [5, 5], [5, 5]],
  ['a point inside is scaled', [14, 14], [12, 12]],
  ['a region across its start ends at the scaled place', [5, 16], [5, 13]],
  ['a region of one frame keeps a frame', [14, 15], [12, 13]],
  ['a region from a cut into it starts where it does', [22, 34], [15, 27]],
  ['a point after it moves with the end', [40, 40], [45, 45]],
])('through a stretch, %s', (_, [start, end], expected) => {
  const mapping = new Mapping([stretch(10, 20, 5), splice(20, 30, 0), stretch(30, 40, 30)], 50);
  expect(Object.values(mapping.range({ start, end }))).toEqual(expected);
});

test('a stretch from the first frame keeps the time reference', () => {
  expect(new Mapping([stretch(0, 10, 5)], 20).timeShift).toBe(0);
});
