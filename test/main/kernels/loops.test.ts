import { describe, expect, test } from 'vitest';
import { BiquadCascade, type Biquad } from '../../../src-main/kernels/biquad';
import { summarizeBuckets } from '../../../src-main/kernels/buckets';
import { kaiserSinc } from '../../../src-main/kernels/kaiser';
import { measureLevels } from '../../../src-main/kernels/levels';
import { multiply } from '../../../src-main/kernels/multiply';
import { PolyphaseFilter } from '../../../src-main/kernels/polyphase';
import { largestDifference, noise } from '../../support/signals';

const planeOf = (samples: ArrayLike<number>, channel: number, channelCount: number) =>
  Array.from(samples).filter((_, at) => at % channelCount === channel);
const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);

test('multiplying gives exactly what a plain loop does', () => {
  const samples = noise(10_003);
  const expected = samples.map((sample) => sample * 0.7079);
  multiply(samples, 0.7079);
  expect(largestDifference(samples, expected)).toBe(0);
});

describe.each([1, 2, 3, 6])('with %i channels', (channelCount) => {
  test('bucket summaries match a plain loop, and take NaN and infinity as 0', () => {
    const samples = noise(3 * 64 * channelCount);
    const clean = samples.slice().fill(0, 5, 8);
    samples.set([NaN, Infinity, -Infinity], 5);
    const summaries = new Float32Array(3 * channelCount * 3);
    summarizeBuckets(
      { encoding: 'f32', readBytes: (_start, _count, target) => target.set(new Uint8Array(samples.buffer)) },
      { startFrame: 0, bucketCount: 3, bucketFrames: 64, channelCount },
      summaries,
    );
    const expected = Array.from({ length: 3 * channelCount }, (_, index) => {
      const start = Math.floor(index / channelCount) * 64;
      const plane = planeOf(clean, index % channelCount, channelCount).slice(start, start + 64);
      return [Math.min(...plane), Math.max(...plane), total(plane.map((x) => x * x))];
    });
    expect(largestDifference(summaries, expected.flat())).toBeLessThan(1e-5);
  });

  test.each([
    [0, 301],
    [20, 21],
    [13, 280],
    [7, 7],
  ])('levels of frames %i to %i match a plain loop', (start, end) => {
    const samples = noise(301 * channelCount, 3);
    const response = kaiserSinc(1, 12, 6);
    measureLevels(samples, channelCount, { start, end }, { low: -0.9, high: 0.8 }).forEach((levels, channel) => {
      const plane = planeOf(samples, channel, channelCount);
      const inside = plane.slice(start, end);
      const between = inside
        .map((_, index) => start + index)
        .filter((frame) => frame >= 11 && frame + 12 < plane.length)
        .flatMap((frame) =>
          [0.25, 0.5, 0.75].map((part) => total(plane.map((x, at) => x * response(at - frame - part)))),
        );
      expect(levels).toEqual({
        peak: Math.max(0, ...inside.map(Math.abs)),
        truePeak: expect.closeTo(Math.max(0, ...[...inside, ...between].map(Math.abs)), 5),
        sum: expect.closeTo(total(inside), 10),
        sumOfSquares: expect.closeTo(total(inside.map((x) => x * x)), 10),
        clippedSamples: inside.filter((x) => x <= -0.9 || x >= 0.8).length,
      });
    });
  });

  test('a cascade of biquads matches the difference equation across blocks', () => {
    const sections: Biquad[] = [
      [0.2, 0.3, 0.1, -1.1, 0.5],
      [0.9, -1.2, 0.4, 0.3, 0.2],
      [1, 0.5, 0, -0.9, 0],
    ];
    const samples = Float64Array.from(noise(5001 * channelCount));
    const expected = samples.slice();
    for (const [b0, b1, b2, a1, a2] of sections) {
      const x = expected.slice();
      const past = (values: Float64Array, at: number, frames: number) => values[at - frames * channelCount] ?? 0;
      for (let at = 0; at < x.length; at++) {
        expected[at] =
          b0 * x[at] +
          b1 * past(x, at, 1) +
          b2 * past(x, at, 2) -
          a1 * past(expected, at, 1) -
          a2 * past(expected, at, 2);
      }
    }
    const cascade = new BiquadCascade(sections, channelCount);
    for (const block of [samples.subarray(0, 7 * channelCount), samples.subarray(7 * channelCount)])
      cascade.process(block, block);
    expect(largestDifference(samples, expected)).toBeLessThan(1e-12);
  });

  test.each([
    [3, 7, 3],
    [7, 3, 7],
    [5003, 4000, 2048],
  ])('a polyphase filter of %i for %i matches a plain sum', (up, down, rowCount) => {
    const input = noise(400 * channelCount, 4);
    const response = kaiserSinc(0.4, 8, 9);
    const filter = new PolyphaseFilter({ up, down, rowCount, tapCount: 16, response });
    const output = new Float32Array(50 * channelCount);
    const read = (start: number, target: Float32Array) =>
      target.set(input.subarray(start * channelCount).subarray(0, target.length));
    filter.run(41, channelCount, read, new Float32Array(filter.inputFramesFor(50) * channelCount), output);
    const expected = output.map((_, at) => {
      const position = ((41 + Math.floor(at / channelCount)) * down) / up;
      return total(planeOf(input, at % channelCount, channelCount).map((x, frame) => x * response(frame - position)));
    });
    expect(largestDifference(output, expected)).toBeLessThan(1e-6);
  });
});
