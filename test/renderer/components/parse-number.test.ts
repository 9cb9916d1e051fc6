import { expect, test } from 'vitest';
import { parseNumber } from '../../../src-renderer/components/controls/parse-number';

const limits = { min: -60, max: 60, unit: 'dB' };

test.each([
  ['-3', -3],
  [' 1,5 ', 1.5],
  ['−6 dB', -6],
  ['+.5DB', 0.5],
  ['１２', 12],
])('%j is %d', (text, value) => {
  expect(parseNumber(text, limits)).toEqual({ value });
});

test.each(['', 'loud', '1 2', '1e1', '0x10', '61', '1,2,3'])('%j is refused, with the range', (text) => {
  expect(parseNumber(text, limits)).toEqual({ problem: 'Enter a number from -60 to 60.' });
});
