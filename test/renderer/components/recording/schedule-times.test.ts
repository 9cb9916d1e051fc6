import { expect, test } from 'vitest';
import { parseLength, parseStart } from '../../../../src-renderer/components/recording/schedule-times';

const NOW = new Date(2031, 0, 31, 13, 0, 0);

test.each([
  ['14:30', new Date(2031, 0, 31, 14, 30)],
  [' 14.30.15 ', new Date(2031, 0, 31, 14, 30, 15)],
  ['2:30 PM', new Date(2031, 0, 31, 14, 30)],
  ['12 a.m.', new Date(2031, 1, 1, 0, 0)],
  ['9', new Date(2031, 1, 1, 9, 0)],
  ['13:00', new Date(2031, 1, 1, 13, 0)],
])('"%s" is the next time that the clock reads so', (text, moment) => {
  expect(parseStart(text, NOW)).toEqual({ value: moment.getTime() });
});

test.each(['24:00', '12:60', '13 pm', '0 am', 'soon', '-1'])('"%s" is not a time of day', (text) => {
  expect(parseStart(text, NOW)).toHaveProperty('problem');
});

test('a length is in seconds, may be left out, and has limits', () => {
  expect(['1:30', '1,5', ' '].map(parseLength)).toEqual([{ value: 90 }, { value: 1.5 }, { value: undefined }]);
  for (const text of ['0', '1001:00:00', 'long']) expect(parseLength(text)).toHaveProperty('problem');
});
