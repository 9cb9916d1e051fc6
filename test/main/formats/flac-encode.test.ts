import fc from 'fast-check';
import { readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packetHeaderBytes, parsePacketHeader } from '../../../src-main/formats/flac/packet';
import { temporaryFile } from '../../support/temporary';
import { ffmpeg, run } from '../../support/tools';
import { exported, sweeps } from './signals';

function noise(seed) {
  return () => (seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) | 0) / 2 ** 31;
}

/** Each gives a sample from -1 to 1 for a frame and a channel. Together they reach every kind of subframe. */
const SIGNALS = {
  silence: () => () => 0,
  'a constant': () => (_, channel) => (channel % 2 ? -1 : 1),
  'full-scale noise': () => noise(1),
  'the faintest noise': (step) =>
    (
      (next) => () =>
        step * next()
    )(noise(2)),
  'opposite square waves': () => (frame, channel) => (((frame >> 5) + channel) % 2 ? -1 : 1),
  'the highest frequency': () => (frame) => (frame % 2 ? -1 : 1),
  'one click in silence': () => (frame) => (frame === 2000 ? -1 : 0),
  'a click in a tone': () => (frame) => (frame % 3001 === 3000 ? 1 : 0.001 * Math.sin(frame / 9)),
  'a ramp': (step) => (frame, channel) => (frame - 4000 * channel) * step,
  'eight bits': () => (frame, channel) => Math.round(100 * Math.sin(frame / (20 + channel))) / 128,
  'the same on each channel': () => (frame) => 0.9 * Math.sin(frame / 30),
  'sound on the last channel only': () => (frame, channel) => channel * 0.1 * Math.sin(frame / 30),
};

/** SoX decodes with the reference library, and ffmpeg with its own code. Both must give the integers back. */
async function expectExact(signal, { bits, channelCount, frameCount }) {
  const scale = 2 ** (bits - 1);
  const levels = Int32Array.from({ length: frameCount * channelCount }, (_, index) => {
    const level = Math.round(scale * signal(Math.floor(index / channelCount), index % channelCount));
    return Math.max(-scale, Math.min(scale - 1, level));
  });
  const samples = Float64Array.from(levels, (level) => level / scale);
  const { path } = await exported('flac', samples, { channelCount, flacBits: bits });
  const expected = Buffer.from(levels.map((level) => level << (32 - bits)).buffer);
  const bySox = run('sox', [path, '-t', 's32', '-']);
  const byFfmpeg = ffmpeg('-err_detect', 'crccheck+explode', '-i', path, '-f', 's32le', '-');
  expect([bySox.stderr, bySox.stdout.equals(expected), byFfmpeg.equals(expected)]).toEqual(['', true, true]);
}

test.each(Object.keys(SIGNALS))('%s comes back exactly', async (name) => {
  for (const bits of [16, 24]) {
    await expectExact(SIGNALS[name](2 ** (1 - bits)), { bits, channelCount: 2, frameCount: 2 * 4096 + 777 });
  }
});

test.each([2, 3, 13, 16, 32, 256, 4095, 4097, 4096 + 48])('%d frames come back exactly', async (frameCount) => {
  const channelCount = 1 + (frameCount % 3);
  await expectExact((frame, channel) => Math.sin(frame / (3 + channel)), { bits: 24, channelCount, frameCount });
});

test('a packet header reads back as it was written', () => {
  const headers = fc.record({
    frameCount: fc.oneof(fc.constantFrom(256, 4096), fc.integer({ min: 1, max: 4096 })),
    sampleRate: fc.oneof(fc.constantFrom(44_100, 96_000, 352_800, 655_350), fc.integer({ min: 1, max: 65_535 })),
    channelCode: fc.integer({ min: 0, max: 10 }),
    bits: fc.constantFrom(16, 24),
    number: fc.integer({ min: 0, max: 31 }).chain((power) => fc.constantFrom(2 ** power - 1, 2 ** power)),
  });
  const readsBack = (header) => {
    const bytes = Uint8Array.from(packetHeaderBytes(header));
    expect(parsePacketHeader(bytes, null)).toMatchObject({ ...header, headerBytes: bytes.length });
  };
  fc.assert(fc.property(headers, readsBack), { seed: 1, numRuns: 500 });
});

test.each([16, 24])('at %d bits the audio takes no more room than ffmpeg gives it', async (bits) => {
  const hiss = noise(3);
  const scale = 2 ** (bits - 1);
  const samples = sweeps(480_000, 2, 48_000).map((value) => Math.round(scale * (value + 0.001 * hiss())) / scale);
  const { path } = await exported('flac', samples, { flacBits: bits });
  const theirs = `${temporaryFile(new Uint8Array(0))}.flac`;
  ffmpeg('-i', path, theirs);
  expect(statSync(path).size).toBeLessThanOrEqual(statSync(theirs).size);
  expect(readFileSync(path).subarray(18, 42)).toEqual(readFileSync(theirs).subarray(18, 42));
});
