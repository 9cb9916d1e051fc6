import fc from 'fast-check';
import { expect, test } from 'vitest';
import { streamOf } from '../../../src-main/core/audio';
import { crossfade } from '../../../src-main/effects/crossfade';
import { planRemix, remix, type RemixTarget } from '../../../src-main/effects/remix';
import { drain, generate, largestDifference, noise, samplesOf, strictReader } from '../../support/signals';
import { run } from '../../support/tools';

const layout = (channelCount: number, channelMask = 0) => ({ channelCount, channelMask });

function remixed(frame: number[], mask: number, to: RemixTarget) {
  const plan = planRemix(layout(frame.length, mask), to);
  return [
    [...drain(streamOf(remix(strictReader(Float64Array.from(frame), frame.length, 8000), plan)))],
    plan.channelMask,
  ];
}

test.each<[string, number[], number, RemixTarget, number[], number]>([
  ['mono is the mean of stereo', [1, 2], 3, 'mono', [1.5], 4],
  ['mono goes to both sides', [1 / 3], 4, 'stereo', [1 / 3, 1 / 3], 3],
  ['stereo is heard untouched', [1 / 3, 2], 0x30, 'listening', [1 / 3, 2], 3],
  ['a swap keeps the speakers and every bit', [1 / 3, 2], 3, [1, 0], [2, 1 / 3], 3],
  ['one channel taken out is plain mono', [1, 2, 3, 4, 5, 6], 0x3f, [3], [4], 4],
  ['channels taken in order keep their speakers', [1, 2, 3, 4, 5, 6], 0x3f, [0, 1, 4, 5], [1, 2, 5, 6], 0x33],
  ['channels taken out of order have none', [1, 2, 3, 4, 5, 6], 0x3f, [2, 1, 0], [3, 2, 1], 0],
  ['unnamed channels fold to alternate sides', [1, 2, 3, 6], 0, 'stereo', [2, 4], 3],
  ['unnamed channels count alike in mono', [4, 8, 12, 16], 0, 'mono', [10], 4],
  ['LFE is left out of a conversion', [0, 0, 3], 0xb, 'stereo', [0, 0], 3],
  ['LFE can be heard in playback', [0, 0, 3], 0xb, 'listening', [1, 1], 3],
  ['mono is pasted into the centre of 5.1', [1], 0, layout(6, 0x3f), [0, 0, 1, 0, 0, 0], 0x3f],
  ['mono is pasted into every unnamed channel', [1], 0, layout(3), [1, 1, 1], 0],
  ['stereo is pasted into the front of 5.1', [1, 2], 0, layout(6, 0x3f), [1, 2, 0, 0, 0, 0], 0x3f],
  ['quad is pasted into the sides of 5.1', [1, 2, 3, 4], 0x33, layout(6, 0x60f), [1, 2, 0, 0, 3, 4], 0x60f],
  ['as many channels are pasted as they are', [1, 2, 3], 0x7, layout(3, 0xb), [1, 2, 3], 0xb],
])('%s', (_, frame, mask, to, expected, expectedMask) => {
  expect(remixed(frame, mask, to)).toEqual([expected, expectedMask]);
});

test('5.1 folds to stereo as ffmpeg does', () => {
  const samples = noise(6 * 12_000);
  const args = '-v error -f f32le -ar 48000 -channel_layout 5.1 -i - -af aresample=rematrix_maxval=1 -ac 2 -f f32le -';
  const expected = new Float32Array(
    new Uint8Array(run('ffmpeg', args.split(' '), new Uint8Array(samples.buffer)).stdout).buffer,
  );
  const folded = remix(strictReader(samples, 6, 48_000), planRemix(layout(6, 0x3f), 'stereo'));
  expect(largestDifference(samplesOf(folded), expected)).toBeLessThan(1e-6);
});

test('between any two layouts, nothing clips and nothing but LFE is lost', () => {
  const layouts = fc.record({
    channelCount: fc.integer({ min: 1, max: 12 }),
    channelMask: fc.oneof(fc.constantFrom(0, 3, 0x33, 0x3f, 0x63f), fc.nat(2 ** 18 - 1)),
  });
  fc.assert(
    fc.property(layouts, layouts, (from, to) => {
      const { matrix } = planRemix({ ...from, channelMask: from.channelMask & ~8 }, to);
      expect(matrix).toHaveLength(to.channelCount);
      for (const row of matrix) expect(row.reduce((sum, weight) => sum + weight)).toBeLessThan(1 + 1e-12);
      for (let channel = 0; channel < from.channelCount; channel++)
        expect(matrix.some((row) => row[channel] > 0)).toBe(true);
    }),
    { seed: 5, numRuns: 500 },
  );
});

test('picking no channel, or one that is not there, is refused', () => {
  expect(() => planRemix(layout(2), [])).toThrow('at least one channel');
  expect(() => planRemix(layout(2), [0, 2])).toThrow('There is no channel 3');
});

test('a crossfade follows a raised cosine from one sound to the other', () => {
  const joined = crossfade(
    generate(100, 2, 8000, () => 1),
    generate(100, 2, 8000, () => -1),
  );
  const expected = samplesOf(generate(100, 2, 8000, (frame) => Math.cos((Math.PI * (frame + 0.5)) / 100)));
  expect(largestDifference(drain(streamOf(joined), 7), expected)).toBeLessThan(1e-7);
});

test('a crossfade between two of the same changes nothing', () => {
  const audio = strictReader(noise(200), 2, 8000);
  expect(samplesOf(crossfade(audio, audio))).toEqual(samplesOf(audio));
});
