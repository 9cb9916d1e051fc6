import { expect, test } from 'vitest';
import { totalGain } from '../../../src-main/document/gain';

test('gains multiply on each channel, and those that undo each other leave none', () => {
  expect(
    totalGain([
      [2, 1],
      [-1, 1],
    ]),
  ).toEqual([-2, 1]);
  expect(totalGain([[10 ** 0.3], [10 ** -0.3]])).toBeNull();
});

test('a total too large for a number stays finite, so that a journal can store it', () => {
  const loudest = Array(70).fill([10 ** 4.8, 1]);
  expect(totalGain([...loudest, [-1, 1]])).toEqual([-Number.MAX_VALUE, 1]);
});
