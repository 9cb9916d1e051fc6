import { describe, expect, test } from 'vitest';
import { scaleFrame, streamOf, type AudioReader } from '../../../src-main/core/audio';
import { resample } from '../../../src-main/effects/resample';
import { drain, generate, largestDifference, noise, samplesOf, strictReader } from '../../support/signals';

const sineAt = (hz: number, rate: number, frame: number) => Math.sin(2 * Math.PI * ((hz * frame) / rate) + 1);

/** The largest difference, in dB, between a resampled full-scale tone and `gain` times the same tone by arithmetic. */
function errorDb(from: number, to: number, hz: number, gain: number, seconds = 1) {
  const endless: AudioReader = {
    sampleRate: from,
    channelCount: 1,
    frameCount: Number.MAX_SAFE_INTEGER,
    read(start, count, target) {
      for (let frame = 0; frame < count; frame++) target[frame] = sineAt(hz, from, (start + frame) % from);
    },
  };
  const output = new Float32Array(Math.ceil(600 * Math.min(1, (8 * to) / from)) + 30);
  resample(endless, to).read(seconds * to + 1, output.length, output);
  return (
    20 *
    Math.log10(
      largestDifference(
        output,
        Array.from(output, (_, frame) => gain * sineAt(hz, to, frame + 1)),
      ),
    )
  );
}

const PAIRS = [
  [48_000, 44_100],
  [44_100, 48_000],
  [96_000, 48_000],
  [8000, 192_000],
  [192_000, 11_025],
  [44_100, 44_101],
  [48_000, 47_999],
  [768_000, 1000],
];

describe.each(PAIRS)('from %i to %i Hz', (from, to) => {
  const nyquist = Math.min(from, to) / 2;

  // An error this small leaves no room for ripple, delay, images or noise.
  test('a tone up to 90% of Nyquist comes out within -120 dB of the ideal', () => {
    for (const part of [0.002, 0.1, 0.33, 0.5, 0.71, 0.85, 0.88, 0.89, 0.895, 0.9]) {
      expect(errorDb(from, to, Math.floor(nyquist * part), 1)).toBeLessThan(-120);
    }
  });

  test('the length is the nearest whole frame', () => {
    for (const frames of [0, 1, 1000, 12_345]) {
      expect(
        samplesOf(
          resample(
            generate(frames, 1, from, () => 0),
            to,
          ),
        ),
      ).toHaveLength(Math.round((frames * to) / from));
    }
  });
});

test.each(PAIRS.filter(([from, to]) => to < from))('from %i to %i Hz, aliases are under -120 dB', (from, to) => {
  for (const part of [0, 0.0001, 0.001, 0.003, 0.01, 0.03, 0.1, 0.4, 0.99]) {
    expect(errorDb(from, to, Math.ceil((to + (from - to) * part) / 2), 0)).toBeLessThan(-120);
  }
});

test('a thousand hours in, there is still no drift', () => {
  expect(errorDb(192_000, 191_999, 50_000, 1, 3_600_000)).toBeLessThan(-120);
  expect(scaleFrame(3_600_000 * 192_000 + 96_001, 192_000, 191_999)).toBe(3_600_000 * 191_999 + 96_000);
});

test.each([44_100, 48_001])('at %i Hz a frame has one value, whatever the blocks and the other channels', (rate) => {
  const samples = noise(3 * 25_000);
  const audio = resample(strictReader(samples, 3, 48_000), rate);
  const whole = samplesOf(audio);
  expect(largestDifference(drain(streamOf(audio), 333), whole)).toBe(0);
  for (const channel of [0, 1, 2]) {
    const only = (all: Float32Array) => all.filter((_, at) => at % 3 === channel);
    expect(largestDifference(samplesOf(resample(strictReader(only(samples), 1, 48_000), rate)), only(whole))).toBe(0);
  }
});

test('clicks at the very ends stay where they were', () => {
  const output = samplesOf(
    resample(
      generate(100, 1, 24_000, (frame) => Number(frame % 99 === 0)),
      48_000,
    ),
  );
  expect([...output.keys()].filter((frame) => output[frame] > 0.9)).toEqual([0, 198]);
});

test('the same rate changes nothing, and an impossible one is refused', () => {
  const audio = strictReader(noise(10), 1, 48_000);
  expect(resample(audio, 48_000)).toBe(audio);
  for (const rate of [0, -1, 44_100.5, NaN]) expect(() => resample(audio, rate)).toThrow('whole number of hertz');
  expect(() => resample(audio, 10)).toThrow('at most 4096 times');
});
