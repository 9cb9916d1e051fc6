import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatTime, parseTime } from '../../../src-main/api/time/time';

test.each([
  [0, 'clock', '0:00:00.000'],
  [90.5 * 48000, 'clock', '0:01:30.500'],
  [36_000 * 48000, 'clock', '10:00:00.000'],
  [3600 * 48000 - 1, 'clock', '1:00:00.000'],
  [-24000, 'clock', '-0:00:00.500'],
  [90.5 * 48000, 'seconds', '90.500'],
  [4410, 'frames', '4410'],
])('%d frames as %s is %s', (frames, format, text) => expect(formatTime(frames, 48000, format)).toBe(text));

test.each([
  ['90', 90],
  ['1:30', 90],
  ['1:30.5', 90.5],
  ['1:30,5', 90.5],
  ['1:02:03.25', 3723.25],
  ['90:00', 5400],
  [':30', 30],
  ['1,5', 1.5],
  ['1,500', 1.5],
  ['.5', 0.5],
  ['2.', 2],
  ['+2', 2],
  [' 1 : 30\u00a0', 90],
  ['１：３０', 90],
  ['1 000', 1000],
  ['1,000.5', 1000.5],
  ['1.000,5', 1000.5],
  ['24000s', 0.5],
  ['24 000 S', 0.5],
  ['90 sec', 90],
  ['250ms', 0.25],
  ['1h 2m 3s', 3723],
])('"%s" is %d seconds', (text, seconds) => {
  expect(parseTime(text, 48000, 'clock')).toEqual({ frames: seconds * 48000 });
});

test.each([
  ['90', 90],
  ['44,100', 44100],
  ['1.234.567', 1234567],
  ['0:01', 48000],
])('in a field of frames, "%s" is frame %d', (text, frames) => {
  expect(parseTime(text, 48000, 'frames')).toEqual({ frames });
});

test.each([
  ['', /Enter a time/],
  ['-1', /negative/],
  ['1:75', /seconds.*below 60/],
  ['1:75:00', /minutes.*below 60/],
  ['1.5s', /whole numbers/],
  ['9'.repeat(30), /too large/],
  ...['1 30', 'soon', '1:2:3:4', '1.2.3', '1e3', '0x10', 'Infinity', ':', 's'].map((text) => [text, /not a time/]),
])('"%s" is refused with a reason', (text, reason) => {
  expect(parseTime(text, 48000, 'clock')).toEqual({ problem: expect.stringMatching(reason) });
});

test('a time that is shown reads back within half a millisecond, and exactly as frames', () => {
  const law = fc.property(fc.nat(), fc.integer({ min: 1000, max: 768_000 }), (frames, rate) => {
    const again = (format) => parseTime(formatTime(frames, rate, format), rate, format).frames;
    expect(again('frames')).toBe(frames);
    expect(Math.abs(again('clock') - frames)).toBeLessThanOrEqual(rate / 2000 + 0.5);
    expect(Math.abs(again('seconds') - frames)).toBeLessThanOrEqual(rate / 2000 + 0.5);
  });
  fc.assert(law, { seed: 1 });
});
