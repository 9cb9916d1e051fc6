import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Cancelled } from '../../../src-main/core/error';
import { exportNeeds } from '../../../src-main/formats/export-needs';
import { decodeWithFfmpeg, decodeWithSox, probe } from '../../support/tools';
import { errorDb, exported, imported, sweeps } from './signals';

const FORMATS = ['flac', 'mp3', 'opus'];

describe('FLAC', () => {
  test.each([
    [16, 1, 8000, 1],
    [16, 2, 11_025, 20_001],
    [24, 8, 384_000, 5000],
  ])('%d bits, %d channels at %d Hz come back bit for bit', async (bits, channelCount, sampleRate, frameCount) => {
    const samples = sweeps(frameCount, channelCount, sampleRate, bits).fill(-1, 0, 1);
    const { path, notes } = await exported('flac', samples, { channelCount, sampleRate, flacBits: bits });
    expect(notes).toEqual([]);
    expect(probe(path)).toMatchObject({ sampleRate, channelCount, frameCount });
    for (const decode of [decodeWithFfmpeg, decodeWithSox]) expect(errorDb(decode(path), samples)).toBe(-Infinity);
    const again = await imported(path);
    expect([again.encodingLabel, errorDb(again.samples, samples)]).toEqual([`${bits}-bit FLAC`, -Infinity]);
  });

  test('the header holds the MD5 of the samples', async () => {
    const samples = sweeps(9000, 2, 48_000, 16);
    const { path } = await exported('flac', samples, { flacBits: 16 });
    const md5 = createHash('md5').update(Int16Array.from(samples, (value) => value * 32_768));
    expect(readFileSync(path).toString('hex', 26, 42)).toBe(md5.digest('hex'));
  });

  test('float audio that fits 24 bits is not dithered', async () => {
    const samples = sweeps(9000, 2, 48_000, 24);
    const { path, notes } = await exported('flac', samples);
    expect([notes, errorDb(decodeWithSox(path), samples)]).toEqual([[], -Infinity]);
  });

  // Rounding leaves an error of 1/12 of a step squared, and triangular dither makes that 1/4.
  test.each([
    [{ dither: false }, /rounded to 24 bits/, 2 ** -46 / 12],
    [{ flacBits: 16 }, /dithered to 16 bits/, 2 ** -30 / 4],
  ])('with %o the user is told of the depth that is lost', async (settings, note, errorPower) => {
    const samples = sweeps(9000, 2, 48_000);
    const { path, notes } = await exported('flac', samples, settings);
    expect(notes).toEqual([expect.stringMatching(note)]);
    expect(errorDb(decodeWithSox(path), samples)).toBeCloseTo(10 * Math.log10(errorPower), 0);
  });

  test('samples past full scale are clamped and counted', async () => {
    const { path, notes } = await exported('flac', Float64Array.of(1.5, -2, 0.5, 0));
    expect([...decodeWithSox(path)]).toEqual([1 - 2 ** -23, -1, 0.5, 0]);
    expect(notes).toEqual([expect.stringMatching(/^2 samples above full scale clipped/)]);
  });

  test('unusual speakers are kept', async () => {
    const { path } = await exported('flac', sweeps(100, 3, 48_000), { channelCount: 3, channelMask: 0xb });
    expect([probe(path).channelLayout, probe((await imported(path)).wav).channelLayout]).toEqual(['2.1', '2.1']);
  });
});

test.each([
  ['mp3', 2, 44_100, 50_001, 192],
  ['mp3', 1, 48_000, 1152 * 20, 128],
  ['mp3', 2, 22_050, 20_000, 96],
  ['mp3', 1, 8000, 9000, 16],
  ['opus', 2, 48_000, 60_001, 510],
  ['opus', 1, 48_000, 48_000 - 312, 64],
])(
  '%s, %d channels at %d Hz: %d frames decode in time and at that length',
  async (format, channelCount, sampleRate, frameCount, bitrateKbps) => {
    const samples = sweeps(frameCount, channelCount, sampleRate);
    const { path, notes } = await exported(format, samples, { channelCount, sampleRate, bitrateKbps });
    expect(probe(path)).toMatchObject({ codec: format, sampleRate, channelCount });
    const again = await imported(path);
    expect([...notes, ...again.warnings]).toEqual([]);
    for (const decoded of [decodeWithFfmpeg(path), again.samples]) {
      expect(decoded.length).toBe(samples.length);
      expect(errorDb(decoded, samples)).toBeLessThan(-30);
    }
  },
);

test.each(FORMATS)('%s holds a very short clip', async (format) => {
  const { path } = await exported(format, sweeps(10, 2, 48_000));
  expect((await imported(path)).samples.length).toBe(20);
});

test.each(['mp3', 'opus'])('%s survives huge samples, and warns of them', async (format) => {
  const { path, notes } = await exported(format, sweeps(5000, 2, 48_000).fill(1e30, 100, 103));
  expect(notes).toEqual([expect.stringMatching(/^3 samples above full scale/)]);
  expect(decodeWithFfmpeg(path).length).toBe(10_000);
});

test.each([32, 128, 160, 192, 224, 256])('MP3 at %d kbit/s keeps the level', async (bitrateKbps) => {
  const samples = sweeps(24_000, 1, 48_000);
  const { path } = await exported('mp3', samples, { channelCount: 1, bitrateKbps });
  const levelDb = (signal) => errorDb(new Float64Array(signal.length), signal);
  expect(levelDb((await imported(path)).samples)).toBeCloseTo(levelDb(samples), 1);
});

test('a bit rate that MP3 lacks becomes the nearest, and the user is told', async () => {
  const { path, notes } = await exported('mp3', sweeps(160_000, 1, 16_000), { channelCount: 1, sampleRate: 16_000 });
  expect(notes).toEqual([expect.stringMatching(/160 kbit\/s/)]);
  expect(readFileSync(path).length / 200_000).toBeCloseTo(1, 1);
});

test.each(FORMATS)('%s carries tags in any script, however long', async (format) => {
  const comment = 'ü'.repeat(30_000);
  const tags = {
    INAM: '森の朝 = dawn',
    IART: 'Zoë',
    IPRD: 'Owls',
    ITRK: '3',
    ICRD: '2024',
    ICMT: comment,
    ICOP: comment,
  };
  const { path } = await exported(format, sweeps(5000, 2, 48_000), { tags: { ...tags, ISFT: 'Other' } });
  const expected = { title: tags.INAM, artist: 'Zoë', album: 'Owls', track: '3', date: '2024', comment };
  expect(probe(path).tags).toMatchObject(expected);
  expect(probe((await imported(path)).wav).tags).toEqual({ ...expected, copyright: comment });
});

test.each(FORMATS)('%s reports progress, and stops when cancelled', async (format) => {
  const seen = [];
  const progress = (fraction) => {
    if (seen.push(fraction) === 2) throw new Cancelled();
  };
  await expect(exported(format, new Float64Array(2 ** 17), { task: { progress } })).rejects.toThrow(Cancelled);
  // Reading the audio is half of the progress, and writing it the other half.
  expect(seen).toEqual(format === 'flac' ? [1 / 32, 1 / 16] : [1 / 8, 1 / 4]);
});

test.each([
  ['mp3', 96_000, 6, 48_000, 2],
  ['mp3', 88_200, 1, 44_100, 1],
  ['mp3', 37_800, 2, 44_100, 2],
  ['mp3', 11_025, 2, 11_025, 2],
  ['opus', 44_100, 3, 48_000, 2],
  ['flac', 37_800, 8, 37_800, 8],
])('%s asks for %d Hz × %d as %d Hz × %d', (format, sampleRate, channelCount, ...needs) => {
  expect(Object.values(exportNeeds(format, { sampleRate, channelCount }))).toEqual(needs);
});

test.each([
  ['flac', 9, { channelCount: 9 }, /up to 8 channels/],
  ['flac', 2, { sampleRate: 768_000 }, /768000 Hz/],
  ['mp3', 2, { sampleRate: 96_000 }, /to 2 channels at 48000 Hz/],
  ['opus', 0, {}, /no audio/],
])('%s refuses what it cannot hold (%#)', async (format, sampleCount, shape, reason) => {
  await expect(exported(format, new Float64Array(sampleCount), shape)).rejects.toThrow(reason);
});
