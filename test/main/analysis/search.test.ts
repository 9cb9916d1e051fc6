import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { clipLevels, findClipping } from '../../../src-main/analysis/clipping';
import { findSounds, soundBounds } from '../../../src-main/analysis/silence';
import { nearestZeroCrossing } from '../../../src-main/analysis/zero-crossing';
import { unwatched } from '../../../src-main/core/task';
import { generate, strictReader } from '../../support/signals';

/** One frame for each character, at 10 frames a second: `#` is at full scale in the second channel. */
const drawn = (picture: string) =>
  generate(picture.length, 2, 10, (frame, channel) => (picture[frame] === '#' ? -channel : 0.001));
const options = (minSilenceSeconds: number, paddingSeconds = 0) => ({
  thresholdDb: -40,
  minSilenceSeconds,
  paddingSeconds,
});
const range = (start: number, end: number) => ({ start, end });

/** Loud frames in clusters about the borders of the blocks that a search reads. */
const loudFrames = fc
  .uniqueArray(
    fc.tuple(fc.constantFrom(6, 32_768, 65_536, 69_993), fc.integer({ min: -6, max: 6 })).map(([at, by]) => at + by),
    { maxLength: 30, size: 'max' },
  )
  .map((frames) => frames.sort((a, b) => a - b));

function withLoud(frames: number[]) {
  const samples = new Float32Array(140_000);
  for (const frame of frames) samples[frame * 2 + (frame % 2)] = 1;
  return strictReader(samples, 2, 10);
}

function runsOf(frames: number[], gapFrames: number) {
  const runs: { start: number; end: number }[] = [];
  for (const frame of frames) {
    if (runs.length > 0 && frame - runs.at(-1)!.end < gapFrames) runs.at(-1)!.end = frame + 1;
    else runs.push(range(frame, frame + 1));
  }
  return runs;
}

describe('finding sounds', () => {
  const sounds = (picture: string, minimum: number, padding = 0) =>
    findSounds(drawn(picture), options(minimum, padding), unwatched);

  test('splits at a silence of the minimum length, and not at a shorter one', () => {
    expect(sounds('.##..#...##', 0.3)).toEqual([range(1, 6), range(9, 11)]);
  });

  test('pads no further than the ends, or halfway to the next sound', () => {
    expect(sounds('.#....#.....', 0.3, 0.3)).toEqual([range(0, 4), range(4, 10)]);
  });

  test('finds none in silence or in nothing', () => {
    expect([sounds('....', 0.1), sounds('', 0.1)]).toEqual([[], []]);
    expect(soundBounds(drawn('....'), options(1), unwatched)).toBeNull();
  });

  test('does not split a tone at its zero crossings', () => {
    const tone = generate(8000, 1, 8000, (frame) => Math.cos(frame / 10));
    expect(findSounds(tone, options(0), unwatched)).toHaveLength(1);
  });

  test('refuses settings that find more sounds than could be used', () => {
    expect(() => sounds('#.'.repeat(100_001), 0.1)).toThrow('over 100,000 separate sounds');
  });

  test('the bounds are padded, and ignore the minimum length', () => {
    expect(soundBounds(drawn('..#.....#.'), options(5, 0.1), unwatched)).toEqual(range(1, 10));
  });

  test('matches a plain list across blocks', () => {
    fc.assert(
      fc.property(loudFrames, fc.constantFrom(1, 2, 3, 5, 32_760), (frames, gap) => {
        const audio = withLoud(frames);
        expect(findSounds(audio, options(gap / 10), unwatched)).toEqual(runsOf(frames, gap));
        expect(soundBounds(audio, options(1), unwatched)).toEqual(runsOf(frames, Infinity)[0] ?? null);
      }),
      { seed: 3 },
    );
  });
});

describe('clipping', () => {
  test.each([
    ['u8', undefined, 127 / 128],
    ['s16', undefined, 32767 / 32768],
    ['s24', 20, 524287 / 524288],
    ['s32', undefined, 2147483647 / 2147483648],
    ['mulaw', undefined, 32124 / 32768],
    ['f32', 32, 1],
  ] as const)('begins at the highest value of %s', (encoding, bits, high) => {
    const audio = strictReader(Float64Array.of(high - 2 ** -31, high, 0), 1, 8000);
    expect(findClipping(audio, 0, clipLevels(encoding, bits), unwatched)).toEqual(range(1, 2));
  });

  test('the next run matches a plain list, passing over one under way', () => {
    fc.assert(
      fc.property(
        loudFrames,
        fc.oneof(fc.nat(12), fc.integer({ min: 32_760, max: 32_775 }), fc.constant(70_000)),
        (frames, from) => {
          const expected = runsOf(frames, 1).find(({ start }) => start >= from) ?? null;
          expect(findClipping(withLoud(frames), from, clipLevels('f32'), unwatched)).toEqual(expected);
        },
      ),
      { seed: 4, numRuns: 200 },
    );
  });
});

describe('snapping to a zero crossing', () => {
  const wave = (frame: number) => Math.sin((Math.PI * (frame + 0.5)) / 100);

  test.each([
    ['mono', generate(1000, 1, 48_000, wave)],
    ['opposed channels', generate(1000, 2, 48_000, (frame, channel) => wave(frame) * (-1) ** channel)],
    ['a silent channel', generate(1000, 2, 48_000, (frame, channel) => wave(frame) * channel)],
  ])('finds the nearest in %s, and leaves the ends', (_, audio) => {
    const snapped = [0, 149, 151, 200, 990, 1000].map((frame) => nearestZeroCrossing(audio, frame));
    expect(snapped).toEqual([0, 100, 200, 200, 900, 1000]);
  });

  test('goes further for a place where both channels cross', () => {
    const audio = generate(1000, 2, 48_000, (frame, channel) =>
      Math.sin((Math.PI * (frame + 0.5)) / [100, 150][channel]),
    );
    expect(nearestZeroCrossing(audio, 210)).toBe(300);
  });

  test.each([0, 0.5])('stays put in a constant %f', (level) => {
    expect(
      nearestZeroCrossing(
        generate(1000, 1, 8000, () => level),
        321,
      ),
    ).toBe(321);
  });
});
