import { expect, test } from 'vitest';
import { HighestPowers } from '../../../src-main/kernels/spectrum';
import { largestDifference, noise } from '../../support/signals';

const SIZE = 64;

/** By the definition of the Fourier transform. */
function powerAt(samples, channel, start, bin) {
  let [real, imaginary] = [0, 0];
  for (let at = 0; at < SIZE; at++) {
    const weighted = samples[3 * (start + at) + channel] * (4 / SIZE) * Math.sin((Math.PI * at) / SIZE) ** 2;
    real += weighted * Math.cos((2 * Math.PI * bin * at) / SIZE);
    imaginary += weighted * Math.sin((2 * Math.PI * bin * at) / SIZE);
  }
  return real ** 2 + imaginary ** 2;
}

test.each([0, 1, 32, 100, 224, 225, 256, 999])(
  'the highest powers of windows that start up to frame %i are those of a plain loop',
  (lastStart) => {
    const samples = noise(3 * (lastStart + SIZE), lastStart + 1);
    const highest = [0, 0.02].map((floor) => new Float32Array(SIZE / 2 + 1).fill(floor));
    const starts = Array.from({ length: Math.ceil(lastStart / 32) + 1 }, (_, hop) => Math.min(lastStart, 32 * hop));
    const expected = highest.map((powers, lane) =>
      powers.map((floor, bin) => Math.max(floor, ...starts.map((start) => powerAt(samples, 1 + lane, start, bin)))),
    );
    new HighestPowers(SIZE).raise(samples, 3, 1, highest);
    for (const lane of [0, 1]) expect(largestDifference(highest[lane], expected[lane])).toBeLessThan(1e-6);
  },
);
