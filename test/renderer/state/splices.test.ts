import { expect, test } from 'vitest';
import { afterSplices } from '../../../src-renderer/state/splices';

const splice = (start, end, insertedFrames) => ({ start, end, insertedFrames });

test.each([
  ['before a cut', 5, [splice(10, 20, 0)], 5],
  ['inside a cut', 15, [splice(10, 20, 0)], 10],
  ['after a cut', 25, [splice(10, 20, 0)], 15],
  ['after a paste', 25, [splice(10, 10, 7)], 32],
  ['inside an effect', 15, [splice(10, 20, 10)], 15],
  ['inside a trim', 15, [splice(0, 10, 0), splice(20, 30, 0)], 5],
  ['after a trim', 30, [splice(0, 10, 0), splice(20, 30, 0)], 10],
])('a frame %s stays on its sound', (_, frame, splices, expected) => {
  expect(afterSplices(frame, splices)).toBe(expected);
});
