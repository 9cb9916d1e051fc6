// Long audio is encoded and decoded in segments, on several threads. Nothing in the result may show that.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Cancelled } from '../../../src-main/core/error';
import { unwatched } from '../../../src-main/core/task';
import { importAudio } from '../../../src-main/formats/import';
import { joinSegments } from '../../../src-main/formats/mp3/encode';
import { encodeMp3Segment } from '../../../src-main/formats/mp3/encode-segment';
import { packetsOf } from '../../../src-main/formats/mp3/splice';
import { SegmentMemory } from '../../../src-main/formats/segments/segment-memory';
import { engineBundle } from '../../support/engine-bundle';
import { temporaryFile, temporaryFolder } from '../../support/temporary';
import { decodeWithFfmpeg, ffmpeg, sox } from '../../support/tools';
import { errorDb, exported, imported, sweeps } from './signals';

/** Tones with a knock five times a second, so that an MP3 encoder changes its windows and draws on its reservoir. */
function knocking(seconds, channelCount, sampleRate) {
  return sweeps(seconds * sampleRate, channelCount, sampleRate).map((value, index) => {
    const sinceKnock = Math.floor(index / channelCount) % Math.round(sampleRate / 5);
    return 0.5 * value + 0.3 * Math.exp(-sinceKnock / 60) * Math.sin(sinceKnock * 0.7);
  });
}

/** The error of the worst twentieth of a second. */
function worstErrorDb(decoded, samples, samplesPerSecond) {
  const step = Math.round(samplesPerSecond / 20);
  const part = (all, index) => all.subarray(index * step, (index + 1) * step);
  const count = Math.floor(samples.length / step);
  return Math.max(...Array.from({ length: count }, (_, index) => errorDb(part(decoded, index), part(samples, index))));
}

test.each([
  ['mp3', 2, 44_100, 128, ['-c:a', 'libmp3lame']],
  ['mp3', 1, 16_000, 32, ['-c:a', 'libmp3lame']],
  ['opus', 1, 48_000, 96, ['-c:a', 'libopus']],
])(
  '%s, %d channels at %d Hz: the joins are no worse than one run of an encoder',
  async (format, channelCount, sampleRate, bitrateKbps, codec) => {
    const samples = knocking(19, channelCount, sampleRate);
    const { workerPath } = await engineBundle();
    const { path } = await exported(format, samples, { channelCount, sampleRate, bitrateKbps, workerPath });
    const raw = temporaryFile(new Uint8Array(samples.buffer));
    const input = ['-f', 'f64le', '-ar', `${sampleRate}`, '-ac', `${channelCount}`, '-i', raw];
    const [whole, gain] = [`${raw}.${format}`, format === 'mp3' ? 1 / 0.95 : 1];
    ffmpeg(...input, '-af', `volume=${gain}`, ...codec, '-b:a', `${bitrateKbps}k`, whole);

    const [ours, theirs] = [decodeWithFfmpeg(path), decodeWithFfmpeg(whole)];
    expect([ours.length, (await imported(path)).warnings]).toEqual([samples.length, []]);
    expect(errorDb(ours, samples)).toBeLessThan(errorDb(theirs, samples) + 1);
    const worstDb = (decoded) => worstErrorDb(decoded, samples, sampleRate * channelCount);
    expect(worstDb(ours)).toBeLessThan(worstDb(theirs) + 3);
  },
);

test('an MP3 is the same with and without threads', async () => {
  const samples = knocking(100, 1, 8000);
  const bytesOf = async (workerPath?) =>
    readFileSync((await exported('mp3', samples, { channelCount: 1, sampleRate: 8000, workerPath })).path);
  expect((await bytesOf((await engineBundle()).workerPath)).equals(await bytesOf())).toBe(true);
});

test('MP3 segments with no place to join are encoded as one', async () => {
  const samples = Float32Array.from(knocking(6, 1, 48_000));
  const segmentOf = (start, end) => ({
    ...{ sampleRate: 48_000, channelCount: 1, kbps: 64, startFrame: 1152 * start },
    samples: samples.subarray(1152 * start, 1152 * end),
  });
  async function* encoded() {
    // The first segment's packets have no bytes to spare, and those of the second borrow all that they can.
    for (const [segment, borrowedBytes] of [
      [segmentOf(0, 136), 0],
      [segmentOf(100, 250), 511],
    ]) {
      const stream = await encodeMp3Segment(segment);
      for (const { bytes } of packetsOf(stream)) bytes.writeUInt16BE(borrowedBytes << 7, 4);
      yield [segment, stream];
    }
  }
  const parts = [];
  for await (const packets of joinSegments(encoded())) parts.push(...packets.map(({ bytes }) => bytes));
  expect(Buffer.concat(parts).equals(await encodeMp3Segment(segmentOf(0, 250)))).toBe(true);
});

test('a long FLAC is encoded exactly on threads, and an export that is cancelled stops', async () => {
  const { workerPath } = await engineBundle();
  const levels = new Int16Array(2 ** 24 + 2002).map((_, index) => Math.imul(index, index) >> 20);
  const samples = new Float64Array(levels).map((level) => level / 32_768);
  const { path } = await exported('flac', samples, { flacBits: 16, workerPath });
  expect(ffmpeg('-i', path, '-f', 's16le', '-').equals(Buffer.from(levels.buffer))).toBe(true);
  const progress = (fraction) => {
    if (fraction > 0.2) throw new Cancelled();
  };
  await expect(exported('flac', samples, { workerPath, task: { progress } })).rejects.toThrow(Cancelled);
});

test('a long FLAC is decoded on threads as it is without them, damaged or not', async () => {
  const { workerPath } = await engineBundle();
  const path = join(temporaryFolder(), 'long.flac');
  // The silence has more samples than a thread has room for.
  sox('-R', '-n', '-c', '2', '-b', '24', path, ...'synth 75 whitenoise pinknoise pad 40@30'.split(' '));
  const decode = async (from, options) => {
    const { warnings } = await importAudio(from, `${from}.wav`, unwatched, options);
    return { warnings, hash: String(ffmpeg('-i', `${from}.wav`, '-c:a', 'pcm_s24le', '-f', 'md5', '-')) };
  };
  const hash = String(ffmpeg('-i', path, '-c:a', 'pcm_s24le', '-f', 'md5', '-'));
  expect(await decode(path, { workerPath })).toEqual({ warnings: [], hash });

  const bytes = readFileSync(path);
  expect(bytes.length).toBeGreaterThan(2 ** 24 + 2 ** 20);
  const damaged = temporaryFile(bytes.fill(7, 5e6, 5.001e6).fill(0, 9e6, 11.5e6).subarray(0, -5000), 'damaged.flac');
  const alone = await decode(damaged, {});
  expect([alone.warnings.length, await decode(damaged, { workerPath })]).toEqual([3, alone]);
});

test('one file after another takes the same shared memory, and two at once take their own', () => {
  const [first, second] = [new SegmentMemory(2), new SegmentMemory(2)];
  const lent = [first.next(1000), second.next(1000)];
  expect(lent[0]).not.toBe(lent[1]);
  first.release();
  expect(new SegmentMemory(2).next(900)).toBe(lent[0]);
});
