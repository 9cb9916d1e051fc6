import { describe, expect, test } from 'vitest';
import { decodePcm, encodePcm } from '../../../src-main/kernels/pcm';
import { largestDifference, noise } from '../../support/signals';

const integersOf = (bytes: Buffer, width: number) =>
  Array.from({ length: bytes.length / width }, (_, index) => bytes.readIntLE(index * width, width));

describe.each([2, 3] as const)('%i-byte PCM', (width) => {
  const scale = 2 ** (width * 8 - 1);
  const encode = (samples: Float32Array, dither?: Parameters<typeof encodePcm>[3]) => {
    const bytes = Buffer.alloc(samples.length * width);
    const clipped = encodePcm(samples, width, bytes, dither);
    return { bytes, clipped, integers: integersOf(bytes, width) };
  };

  test.each([0, 1, 3, 4, 16385, 40_003])('%i samples decode as a plain loop does, and encode back', (count) => {
    const bytes = Buffer.from(noise(count * width, 1, 128).map(Math.floor));
    const target = new Float32Array(count + 1).fill(7);
    decodePcm(bytes, width, target);
    expect(largestDifference(target, [...integersOf(bytes, width).map((n) => n / scale), 7])).toBe(0);
    expect(encode(target.subarray(0, count)).bytes.equals(bytes)).toBe(true);
  });

  test('encoding rounds to the nearest step, clamps, and counts what was beyond full scale', () => {
    const samples = noise(20_001, 2, 1.2);
    const { integers, clipped } = encode(samples);
    const exact = Array.from(samples, (x) => Math.max(-scale, Math.min(scale - 1, x * scale)));
    expect(largestDifference(integers, exact)).toBeLessThanOrEqual(0.5);
    expect(clipped).toBe(samples.filter((x) => Math.abs(x) > 1).length);
  });

  test('halves go to even, NaN is silence, and exactly full scale is not clipping', () => {
    const samples = Float32Array.of(0.5 / scale, 1.5 / scale, NaN, 1, -1, Infinity, -Infinity);
    expect(encode(samples)).toMatchObject({ integers: [0, 2, 0, scale - 1, -scale, scale - 1, -scale], clipped: 2 });
  });

  test.each([0, 0.25, 0.5])('dither leaves white, unbiased error of power 1/4 at %f of a step', (level) => {
    const { integers } = encode(new Float32Array(200_000).fill(level / scale), {
      channels: [true],
      seed: 5,
      firstSample: 0,
    });
    const errors = integers.map((n) => n - level);
    const mean = (term: (error: number, index: number) => number) =>
      errors.reduce((sum, error, index) => sum + term(error, index), 0) / errors.length;
    expect(Math.abs(mean((error) => error))).toBeLessThan(0.005);
    expect(mean((error) => error ** 2)).toBeCloseTo(0.25, 2);
    for (const lag of [1, 2, 4])
      expect(Math.abs(mean((error, at) => error * (errors[at + lag] ?? 0)))).toBeLessThan(0.003);
  });

  test('dither touches only the chosen channels, whatever the block size', () => {
    const samples = new Float32Array(3 * 12_001);
    const dither = { channels: [true, false, true], seed: 9, firstSample: 3 * 2 ** 32 - 30 };
    const whole = encode(samples, dither);
    const rest = encode(samples.subarray(21), { ...dither, firstSample: dither.firstSample + 21 });
    expect([0, 1, 2].map((channel) => whole.integers.some((n, at) => at % 3 === channel && n !== 0))).toEqual(
      dither.channels,
    );
    expect(rest.bytes.equals(whole.bytes.subarray(21 * width))).toBe(true);
  });
});
