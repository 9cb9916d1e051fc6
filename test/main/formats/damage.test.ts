import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RiffleError } from '../../../src-main/core/error';
import { unwatched } from '../../../src-main/core/task';
import { importAudio } from '../../../src-main/formats/import';
import { temporaryFile } from '../../support/temporary';
import { ffmpeg } from '../../support/tools';
import { encodedByFfmpeg } from './signals';

const EXTENSIONS = ['flac', 'mp3', 'opus', 'ogg'];

const encoded = new Map();

/** A copy that the test may harm. */
function healthy(extension, args = [], frameCount = 150_000) {
  const key = [extension, args, frameCount].join();
  if (!encoded.has(key)) encoded.set(key, readFileSync(encodedByFfmpeg(`a.${extension}`, args, { frameCount }).path));
  return Buffer.from(encoded.get(key));
}

const without = (bytes, start, end) => Buffer.concat([bytes.subarray(0, start), bytes.subarray(end)]);

/** The audio and warnings of an import, or its error. */
async function outcome(bytes) {
  const path = temporaryFile(bytes, 'song');
  try {
    const { warnings } = await importAudio(path, `${path}.wav`, unwatched);
    const wav = readFileSync(`${path}.wav`);
    return { warnings, audio: wav.subarray(wav.indexOf('data')) };
  } catch (error) {
    expect(error).toBeInstanceOf(RiffleError);
    expect(error.code, error.message).toMatch(/^(damaged|unsupported-codec|not-compressed)$/);
    expect(existsSync(`${path}.wav`)).toBe(false);
    return { error: error.message };
  }
}

test.each(EXTENSIONS)('%s that is cut short, or has a hole, is refused with the place', async (extension) => {
  const bytes = healthy(extension);
  const middle = Math.floor(bytes.length * 0.7);
  expect((await outcome(bytes.subarray(0, middle))).error).toMatch(/^"song" is damaged: it is cut short, at 0:00:0\d/);
  for (const damaged of [without(bytes, middle, middle + 500), Buffer.from(bytes).fill(0, middle, middle + 500)]) {
    expect((await outcome(damaged)).error).toMatch(/^"song" is damaged: .*corrupt (at|near) 0:00:0\d/);
  }
});

test('a FLAC with a wrong MD5 is refused', async () => {
  const bytes = healthy('flac');
  bytes[30] ^= 1;
  expect((await outcome(bytes)).error).toMatch(/does not match its checksum/);
});

test('a FLAC with no stated length is refused when it stops inside a block', async () => {
  const piped = ffmpeg('-i', encodedByFfmpeg('a.flac').path, '-f', 'flac', '-');
  expect((await outcome(piped.subarray(0, -100))).error).toMatch(/cut short/);
});

test('32-bit FLAC is refused by name', async () => {
  const bytes = healthy('flac');
  bytes.writeUInt16BE(bytes.readUInt16BE(20) | 0x1f0, 20);
  expect((await outcome(bytes)).error).toMatch(/is 32-bit FLAC/);
});

test('an Ogg that lacks a whole page is refused, and one that lacks its last is opened with a warning', async () => {
  const bytes = healthy('opus');
  const pages = [...bytes.toString('latin1').matchAll(/OggS/g)].map((match) => match.index);
  expect((await outcome(without(bytes, pages[3], pages[4]))).error).toMatch(/audio is missing at 0:00:00.99/);
  expect((await outcome(without(bytes, pages[2], pages[3]))).error).toMatch(/audio is missing at 0:00:00.000/);
  const unended = bytes.subarray(0, pages.at(-1));
  for (const file of [unended, Buffer.concat([unended, bytes])]) {
    expect((await outcome(file)).warnings).toEqual([expect.stringMatching(/no end mark/)]);
  }
});

test('an MP3 that was cut from a stream opens, with a warning for each end', async () => {
  const { warnings } = await outcome(healthy('mp3', ['-write_xing', '0']).subarray(1000, -100));
  expect(warnings).toEqual([expect.stringMatching(/before the first/), expect.stringMatching(/may be incomplete/)]);
});

test('an MP3 whose format changes is refused', async () => {
  const { error } = await outcome(Buffer.concat([healthy('mp3'), healthy('mp3', ['-ar', '44100'])]));
  expect(error).toMatch(/sample rate or channel count changes at 0:00:03/);
});

test.each(EXTENSIONS)('no damage to the audio of %s goes unreported', async (extension) => {
  const bytes = healthy(extension, [], 12_000);
  const { audio } = await outcome(bytes);
  // Nothing protects an MP3's tags, which hold its length.
  const place = fc.integer({ min: extension === 'mp3' ? 500 : 22, max: bytes.length - 1 });
  const harm = fc.oneof(
    place.map((at) => bytes.subarray(0, at)),
    place.map((at) => without(bytes, at, at + 7)),
    fc
      .tuple(place, fc.integer({ min: 1, max: 255 }))
      .map(([at, mask]) => Buffer.from(bytes).fill(bytes[at] ^ mask, at, at + 1)),
  );
  const law = fc.asyncProperty(harm, async (damaged) => {
    const result = await outcome(damaged);
    return Boolean(result.error) || result.warnings.length > 0 || result.audio.equals(audio);
  });
  await fc.assert(law, { seed: 1, numRuns: 40, endOnFailure: true });
});
