import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatTimecode, parseTimecode, TIMECODE_RATES, timecodeRateOf } from '../../../src-main/api/time/timecode';
import { temporaryFolder } from '../../support/temporary';

const rate = (label) => TIMECODE_RATES.find((each) => each.label === label);

test.each([
  ['25 fps', '01:00:10:12', 3610.48],
  ['23.976 fps', '01:00:00:00', 3603.6],
  ['29.97 fps', '01:00:00:00', 3603.6],
  ['29.97 fps drop frame', '00:00:59;29', (1799 * 1001) / 30_000],
  ['29.97 fps drop frame', '00:01:00;02', (1800 * 1001) / 30_000],
  ['29.97 fps drop frame', '00:10:00;00', (17_982 * 1001) / 30_000],
  ['29.97 fps drop frame', '01:00:00;00', 3599.9964],
  ['59.94 fps drop frame', '00:01:00;04', (3600 * 1001) / 60_000],
  ['30 fps drop frame', '01:00:00;00', 3596.4],
])('at %s, %s is %d seconds', (label, text, seconds) => {
  expect(parseTimecode(text, rate(label))).toEqual({ seconds: expect.closeTo(seconds, 9) });
  expect(formatTimecode(seconds, rate(label))).toBe(text);
});

test('drop frame counts as ffmpeg does, in the frame number of a timecode track', () => {
  const path = join(temporaryFolder(), 'a.mov');
  const video = ['-f', 'lavfi', '-i', 'color=s=16x16:r=30000/1001', '-frames:v', '1', '-c:v', 'rawvideo'];
  execFileSync('ffmpeg', ['-v', 'error', ...video, '-pix_fmt', 'rgb24', '-timecode', '13:47:21;17', path]);
  const track = execFileSync('ffmpeg', ['-v', 'error', '-i', path, '-map', '0:d', '-c', 'copy', '-f', 'data', '-']);
  expect(formatTimecode((track.readUInt32BE() * 1001) / 30_000, rate('29.97 fps drop frame'))).toBe('13:47:21;17');
});

test('every frame of the day comes back, also from the sample before its start', () => {
  const law = fc.property(fc.constantFrom(...TIMECODE_RATES), fc.nat(86_000), fc.nat(60), (each, second, frame) => {
    const seconds = (Math.floor(second * each.framesPerSecond) + frame) / each.framesPerSecond;
    const text = formatTimecode(Math.floor(seconds * 44_100 + 1e-4) / 44_100, each, 44_100);
    expect(parseTimecode(text, each)).toEqual({ seconds: expect.closeTo(seconds, 6) });
  });
  fc.assert(law, { seed: 1, numRuns: 2000 });
});

test('a frame lasts until the next starts, and the day wraps', () => {
  expect(formatTimecode(47_999 / 48_000, rate('25 fps'))).toBe('00:00:00:24');
  expect(formatTimecode(86_401, rate('25 fps'))).toBe('00:00:01:00');
  expect(formatTimecode(-1, rate('25 fps'))).toBe('23:59:59:00');
});

test.each([
  ['00:00:01:25', '25 fps', /below 25/],
  ['00:61:00:00', '25 fps', /below 60/],
  ['00:01:00;01', '29.97 fps drop frame', /skips/],
  ['1:30:05', '25 fps', /not a timecode/],
])('%s at %s is refused', (text, label, reason) => {
  expect(parseTimecode(text, rate(label))).toEqual({ problem: expect.stringMatching(reason) });
});

test('a rounded rate stands for the true one', () => {
  expect(timecodeRateOf(23.98, false)).toEqual({ framesPerSecond: 24_000 / 1001, isDropFrame: false });
  expect(timecodeRateOf(29.97, true)).toEqual({ framesPerSecond: 30_000 / 1001, isDropFrame: true });
  expect(timecodeRateOf(25, true)).toEqual({ framesPerSecond: 25, isDropFrame: false });
});
