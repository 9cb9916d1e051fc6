import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { uncertainAudio } from '../../../src-main/wav/layout';
import { withTag } from '../../../src-main/wav/metadata/fields';
import { WavReader } from '../../../src-main/wav/reader';
import { temporaryFolder } from '../../support/temporary';
import { decodeWithSox, ffmpeg, sox } from '../../support/tools';
import {
  buildWav,
  type Bytes,
  bytes,
  chunk,
  chunksOf,
  formatChunk,
  infoChunk,
  integers,
  markerChunks,
  riff,
  u32,
  u64,
} from '../../support/wav-builder';
import { apeTag, bigEndianRiff, id3Tag, id3v1Tag, rf64, wave64 } from '../../support/wav-containers';
import { randomBytes, tone, whiteNoise } from '../../support/wav-signals';
import { levels, open, resave } from './open';

const fmt = formatChunk({ sampleRate: 8000 });
const SAMPLES = tone(8000);
const audio = integers(2, SAMPLES);
const title = infoChunk({ INAM: 'Title' });
const NOTE = '~Made with a free trial of some recorder, which signs its files like this.\r\n';

/** A whole RIFF file with its data size changed, and its RIFF size too if that is to be stale. */
function stating(file: Buffer, size: number, riffIsStale = false): Buffer {
  const result = Buffer.from(file);
  const sizeOffset = file.indexOf('data') + 4;
  result.writeUInt32LE(size, sizeOffset);
  if (riffIsStale) result.writeUInt32LE(sizeOffset - 4 + size + (size % 2), 4);
  return result;
}

const wav = (data: Bytes, ...after: Bytes[]) => riff([fmt, chunk('data', data), ...after]);

describe.each([
  ['right', false],
  ['stale', true],
])('a data size that is too small, with a RIFF size that is %s', (_, isStale) => {
  test.each([1, 36, 44, 45, 8000, 8001, 15_000, 15_956, 15_992])('is read past at %i bytes, and mended', (size) => {
    const file = stating(wav(audio), size, isStale);
    expect(levels(file)).toEqual(SAMPLES);
    expect(open(file).layout.leftOutBytes).toBe(0);
    expect(resave(file).equals(wav(audio))).toBe(true);
  });

  test('says how much was found', () => {
    expect(open(stating(wav(audio), 4000, isStale)).layout.repairs).toEqual([
      expect.stringContaining('12,000 more bytes (0.750 s)'),
    ]);
  });

  test.each(
    Object.entries({
      'tags and markers': [title, markerChunks([{ start: 7000, label: 'late' }])],
      'only an unknown chunk': [chunk('mine', 'odd')],
      'a picture of 2 MB': [chunk('id3 ', id3Tag([['APIC', randomBytes(2e6)]])), title],
      'XML of 2 MB': [chunk('mine', 'x'), chunk('axml', Buffer.alloc(2e6, '<a/> '))],
    }),
  )('keeps the chunks that end the file: %s', (_, after) => {
    const whole = wav(audio, ...after);
    expect(resave(stating(whole, 44, isStale)).equals(whole)).toBe(true);
  });

  test.each(
    Object.entries({
      ID3v1: id3v1Tag('A'),
      ID3v2: id3Tag([['APIC', randomBytes(5000)]]),
      'APE and ID3v1': bytes(apeTag('Title', 'Song'), id3v1Tag('Song')),
      'APE with no header': apeTag('Title', 'Song', false),
      Lyrics3: bytes('LYRICSBEGINLYR00002la000021LYRICS200', id3v1Tag('Song')),
      text: bytes(NOTE),
    }),
  )('stops at %s, and counts it as left out', (_, tag) => {
    const file = bytes(stating(wav(audio), 44, isStale), tag);
    expect(levels(file)).toEqual(SAMPLES);
    expect(open(file).layout).toMatchObject({ leftOutBytes: tag.length, uncertain: null });
  });

  test.each(
    Object.entries({
      'a LIST that fits': bytes('LIST', u32(20), 'INFO'),
      'a LIST that does not fit': bytes('LIST', u32(1e6)),
      'an unknown chunk': bytes('abcd', u32(100)),
      'a data chunk': bytes('data', u32(100)),
      'an empty chunk': bytes('cue ', u32(0)),
      'a RIFF header': bytes('RIFF', u32(100), 'WAVE'),
    }),
  )('reads audio that spells %s', (_, lookalike) => {
    const data = Buffer.from(audio);
    for (const offset of [4000, 12_000]) lookalike.copy(data, offset);
    expect(resave(stating(wav(data), 4000, isStale)).equals(wav(data))).toBe(true);
  });

  test('leaves out the zeros of a file that was reserved in advance, and says so', () => {
    const file = stating(wav(bytes(audio, Buffer.alloc(32_000))), 44, isStale);
    expect(levels(file)).toEqual(SAMPLES);
    expect(open(file).layout.leftOutBytes).toBe(0);
    expect(open(file).layout.repairs.join()).toContain('32,000 bytes of empty space after the audio (2.000 s)');
  });

  test('reads through digital silence, and keeps what ends appended audio', () => {
    const data = bytes(audio, Buffer.alloc(3e6), audio, Buffer.alloc(8000));
    expect(open(stating(wav(data), audio.length, isStale)).layout.repairs.join()).toContain('(3 min 9 s)');
    expect(resave(stating(wav(data), audio.length, isStale)).equals(wav(data))).toBe(true);
  });

  test('reads silence that chunks follow', () => {
    const whole = wav(Buffer.alloc(16_000), title);
    expect(resave(stating(whole, 44, isStale)).equals(whole)).toBe(true);
  });

  test('reads a square wave', () => {
    const samples = Array.from({ length: 2000 }, (_, index) => (index % 8 < 4 ? -10_000 : 10_000));
    expect(levels(stating(wav(integers(2, samples)), 44, isStale))).toEqual(samples);
  });

  test.each([2, 300, 16_000, 32_767])('reads white noise with a peak of %i', (peak) => {
    const samples = whiteNoise(20_000, peak);
    for (const size of [44, 10_000]) expect(levels(stating(wav(integers(2, samples)), size, isStale))).toEqual(samples);
  });

  test.each([
    ...['-b 8', '-b 24', '-b 32', '-e float -b 32', '-e float -b 64'],
    ...['-e a-law', '-e u-law', '-e ima-adpcm', '-e ms-adpcm', '-e gsm-full-rate'],
  ])("reads all of SoX's pink noise with %s", (encoding) => {
    const path = join(temporaryFolder(), 'a.wav');
    sox('-r', '8000', '-n', ...encoding.split(' '), path, 'synth', '16001s', 'pinknoise', 'gain', '-6');
    const expected = Float32Array.from(decodeWithSox(path).subarray(0, 16_001));
    for (const size of [44, 1301]) {
      const samples = open(stating(readFileSync(path), size, isStale)).samples();
      expect(Float32Array.from(samples)).toEqual(expected);
    }
  });

  test('finds all the packets of MP3', () => {
    const path = join(temporaryFolder(), 'a.wav');
    ffmpeg('-f', 'lavfi', '-i', 'sine=d=3', '-c:a', 'libmp3lame', path);
    const data = (file: Buffer) => chunksOf(file).find(({ id }) => id === 'data')!.body;
    const packets = data(readFileSync(path));
    // A pad byte cannot be told from the last byte of a packet, so it stays.
    const padded = bytes(packets, Buffer.alloc(packets.length % 2));
    expect(data(resave(stating(readFileSync(path), 44, isStale))).equals(padded)).toBe(true);
  });
});

describe('a data size that is too small', () => {
  test('is read past in RIFX, RF64 and Wave64', () => {
    const big = bigEndianRiff([fmt, chunk('data', Buffer.from(audio).swap16()), chunk('mine', 'ab')]);
    big.writeUInt32BE(44, 40);
    const wide = wave64([fmt, chunk('data', audio), chunk('mine', 'ab')]);
    u64(24 + 44).copy(wide, wide.indexOf('data') + 16);
    for (const file of [big, rf64(fmt, audio, { size64: 44, after: [chunk('mine', 'ab')] }), wide]) {
      expect(levels(file)).toEqual(SAMPLES);
      expect(open(resave(file)).layout.chunks.at(-1)).toMatchObject({ id: 'mine', byteCount: 2 });
    }
  });

  test('loses nothing to a tag edit', () => {
    const saved = resave(stating(wav(audio), 44), (metadata) => withTag(metadata, 'INAM', 'Title'));
    expect(saved.equals(wav(audio, title))).toBe(true);
  });

  test.each([8, 24])('does not play the pad byte in front of %i-bit audio that was appended', (bits) => {
    const samples = tone(3000, 1, 2 ** (bits - 2));
    const stored = samples.map((sample) => (bits === 8 ? sample + 128 : sample));
    const file = bytes(buildWav({ bits, samples: stored.slice(0, 1001) }), integers(bits / 8, stored.slice(1001)));
    expect(levels(file, bits)).toEqual(samples);
  });

  test('does not play a "cue " chunk that was half written', () => {
    const markers = markerChunks([{ start: 1 }, { start: 2 }]);
    expect(levels(bytes(stating(wav(audio), 8000, true), markers.subarray(0, 40)))).toEqual(SAMPLES);
  });

  test('is read past into silence that the RIFF size counts', () => {
    expect(open(stating(wav(bytes(audio, Buffer.alloc(16_000))), 16_000)).layout.frameCount).toBe(16_000);
  });

  test('gives all of the audio, whatever the size, the encoding and the end of the file', () => {
    const files = fc.record({
      bits: fc.constantFrom(8, 16, 24, 32),
      channels: fc.integer({ min: 1, max: 3 }),
      frameCount: fc.integer({ min: 1500, max: 4000 }),
      level: fc.constantFrom(0.05, 0.3, 0.8),
      size: fc.integer({ min: 1, max: 400 }),
      isStale: fc.boolean(),
      after: fc.subarray([chunk('mine', 'odd'), title, markerChunks([{ start: 1400 }])]),
      tags: fc.subarray([id3Tag([['TIT2', '\0Song']]), apeTag('Title', 'Song'), id3v1Tag('Song')]),
    });
    fc.assert(
      fc.property(files, ({ bits, channels, frameCount, level, size, isStale, after, tags }) => {
        const samples = tone(frameCount, channels, level * 2 ** (bits - 1)).map((x) => (bits === 8 ? x + 128 : x));
        const whole = buildWav({ bits, channels, samples, after });
        const file = bytes(stating(whole, size, isStale), ...tags);
        expect(resave(file).equals(whole)).toBe(true);
        expect(open(file).layout.leftOutBytes).toBe(bytes(...tags).length);
      }),
      { seed: 9, numRuns: 300 },
    );
  });
});

describe('what follows whole audio', () => {
  /** After the RIFF chunk, and then inside it. */
  const followedBy = (tail: Buffer) => [bytes(wav(audio), tail), wav(audio, tail)];

  test.each(
    Object.entries({
      ID3v1: id3v1Tag('A'),
      'ID3v2 that holds sound': id3Tag([['GEOB', audio]]),
      APE: apeTag('Cover', randomBytes(30_000)),
      text: Buffer.alloc(40_000, NOTE),
      'text that starts with "data"': bytes('data is ', NOTE),
      'Japanese text': bytes('録音の記録です。'.repeat(200)),
      'UTF-16 text': Buffer.from(NOTE.repeat(40), 'utf16le'),
      'a repeated word': Buffer.alloc(9000, 'deadbeef', 'hex'),
      'a few bytes': randomBytes(6),
    }),
  )('is junk if it is %s', (_, tail) => {
    for (const file of followedBy(tail)) {
      expect(levels(file)).toEqual(SAMPLES);
      expect(open(file).layout.leftOutBytes).toBe(tail.length);
      expect(uncertainAudio(open(file).layout)).toBeNull();
    }
  });

  test.each([
    [1, 7],
    [2, 0],
    [468, 0],
    [4052, 0],
    [468, 0xff],
  ])('is of no value if it is padding: %i bytes of %i', (byteCount, byte) => {
    for (const file of followedBy(Buffer.alloc(byteCount, byte))) {
      expect(open(file).layout).toMatchObject({ frameCount: 8000, leftOutBytes: 0, uncertain: null });
    }
  });

  test('is not played as 8-bit audio if it is a table of small numbers', () => {
    const table = integers(
      8,
      Array.from({ length: 2000 }, (_, index) => index % 40),
    );
    const file = bytes(buildWav({ bits: 8, samples: tone(8000, 1, 50).map((sample) => sample + 128) }), table);
    expect(open(file).layout).toMatchObject({ frameCount: 8000, leftOutBytes: table.length });
  });

  test('is never played if it is random, as a signature is', () => {
    fc.assert(
      fc.property(fc.integer({ min: 8, max: 40_000 }), fc.nat(), (byteCount, seed) => {
        for (const file of followedBy(randomBytes(byteCount, seed))) {
          expect(open(file).layout).toMatchObject({ frameCount: 8000, leftOutBytes: byteCount });
        }
      }),
      { seed: 9, numRuns: 200 },
    );
  });

  const noise = whiteNoise(4000, 32_767);
  test.each(
    Object.entries({
      'loud noise after a tone': [bytes(wav(audio), integers(2, noise), id3v1Tag('Song')), noise],
      'loud noise before the last chunks': [wav(audio, integers(2, noise), title), noise],
      'sound after the last chunk': [bytes(wav(audio, title), integers(2, tone(4000))), tone(4000)],
    }) as [string, [Buffer, number[]]][],
  )('is offered with its length if it might be audio: %s', (_, [file, expected]) => {
    const { source, layout } = open(file);
    expect(levels(file)).toEqual(SAMPLES);
    expect(layout.repairs.join()).toContain('8,000 bytes (0.500 s) that might be audio');
    expect(layout.leftOutBytes).toBeGreaterThanOrEqual(8000);
    const offered = uncertainAudio(layout)!;
    const samples = new Float64Array(offered.frameCount);
    new WavReader(source, offered).read(0, offered.frameCount, samples);
    expect(Array.from(samples, (sample) => sample * 32_768)).toEqual(expected);
  });
});
