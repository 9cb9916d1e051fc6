import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { memorySource } from '../../../src-main/wav/bytes';
import { encodingLabel, losesDepth, newFormat, sameSampleBytes } from '../../../src-main/wav/format';
import { WavReader } from '../../../src-main/wav/reader';
import { speakerNames } from '../../../src-main/wav/speakers';
import { temporaryFile, temporaryFolder } from '../../support/temporary';
import { decodeWithFfmpeg, decodeWithSox, sox } from '../../support/tools';
import { buildWav, bytes, chunk, formatChunk, integers, riff, u16, u32 } from '../../support/wav-builder';
import { levels, open, resave } from './open';

const AMBISONIC = '2107d3118644c8c1ca000000';
const sine = (amplitude: number) =>
  Array.from({ length: 600 }, (_, index) => Math.round(amplitude * Math.sin(index / 9)) + 0);

describe('integer PCM', () => {
  test('of 1 to 64 valid bits is read from every container that holds it', () => {
    for (let validBits = 1; validBits <= 64; validBits++) {
      for (let size = Math.ceil(validBits / 8); size <= 8; size++) {
        const half = 1n << BigInt(validBits - 1);
        const values = [-half, -1n, 0n, half / 2n, half - 1n, 0n];
        const stored = values.map((value) => (value << BigInt(8 * size - validBits)) + (size === 1 ? 128n : 0n));
        const expected = values.map((value) => Number(value) / Number(half));
        for (const header of [
          { bits: validBits, blockAlign: size },
          { bits: 8 * size, extensible: { validBits } },
        ]) {
          const file = open(buildWav({ ...header, data: integers(size, stored) }));
          expect([...file.samples()], `${validBits} bits in ${size} bytes`).toEqual(expected);
          expect(file.layout).toMatchObject({ repairs: [], format: { validBits } });
        }
      }
    }
  });

  test('with 0 valid bits uses them all', () => {
    expect(open(buildWav({ bits: 24, extensible: { validBits: 0 } })).layout.format.validBits).toBe(24);
  });

  test.each([14, 16, 17, 18, 20, 40, 50, 300])('opens with a fmt chunk of %i bytes', (size) => {
    const body = Buffer.concat([formatChunk().subarray(8), Buffer.alloc(300, 7)], size);
    const file = riff([chunk('fmt ', body), chunk('data', u16(1, -2))]);
    expect(levels(file)).toEqual([1, -2]);
    expect(open(resave(file)).layout.repairs).toEqual([]);
  });

  test.each([
    [{ channels: 2, blockAlign: 2 }, /block align is 2 but should be 4/],
    [{ blockAlign: 4 }, /block align is 4 but should be 2/],
    [{ blockAlign: 0 }, /block align is 0/],
    [{ channels: 2, bits: 24, blockAlign: 8 }, /block align is 8 but should be 6/],
    [{ bits: 24, blockAlign: 4, byteRate: 144000 }, /block align is 4 but should be 3/],
    [{ byteRate: 1 }, /byte rate is 1 but should be 96000/],
  ])('with the header %j goes by its channels and bits', (header, repair) => {
    const { bits = 16 } = header as { bits?: number };
    const samples = sine(2 ** (bits - 2));
    const file = buildWav({ ...header, samples });
    expect(levels(file, bits)).toEqual(samples);
    expect(open(file).layout.repairs.join(' ')).toMatch(repair);
    expect(resave(file)).toEqual(buildWav({ ...header, blockAlign: undefined, byteRate: undefined, samples }));
  });

  test.each([
    ['sign', (value: number) => value],
    ['zero', (value: number) => value & 0xffffff],
  ])('in the low three of four bytes, under a %s byte, is found after a long silence', (_, store) => {
    const samples = [...Array(50_000).fill(0), ...Array(10).fill(sine(8_000_000)).flat()];
    const file = buildWav({ bits: 24, blockAlign: 4, data: integers(4, samples.map(store)) });
    expect(levels(file, 24)).toEqual(samples);
    expect(open(file).layout.repairs).toEqual([expect.stringContaining('low bytes')]);
    expect(Array.from(decodeWithFfmpeg(temporaryFile(resave(file))), (sample) => sample * 2 ** 23)).toEqual(samples);
  });

  test('in the high three of four bytes stays there, however quiet it is and whatever is in the spare byte', () => {
    for (const stored of [sine(50).map((value) => value * 256), sine(2 ** 30)]) {
      expect(levels(buildWav({ bits: 24, blockAlign: 4, data: integers(4, stored) }), 32)).toEqual(stored);
    }
  });
});

describe('float', () => {
  test.each([32, 64])('of %i bits is exact, even beyond full scale', (bits) => {
    const samples = [0.1, -3, 1e-20].map((sample) => (bits === 32 ? Math.fround(sample) : sample));
    expect([...open(buildWav({ float: true, bits, samples })).samples()]).toEqual(samples);
    expect([...open(buildWav({ float: true, bits, samples, extensible: {} })).samples()]).toEqual(samples);
  });

  test.each([32, 64])('NaN and infinity in %i bits read as silence, are reported, and keep their bytes', (bits) => {
    const file = buildWav({ float: true, bits, samples: [0.5, NaN, Infinity, -Infinity] });
    const reader = new WavReader(memorySource(file), open(file).layout);
    const target = new Float32Array(4);
    reader.read(0, 1, target);
    expect(reader.metNonFinite).toBe(false);
    reader.read(0, 4, target);
    expect([reader.metNonFinite, ...target]).toEqual([true, 0.5, 0, 0, 0]);
    expect(resave(file)).toEqual(file);
  });
});

test.each([
  [6, 6],
  [7, 7],
  [0x102, 6],
  [0x101, 7],
])('every code of G.711 under tag %i is what ffmpeg makes of it under tag %i', (tag, standardTag) => {
  const samples = [...Array(256).keys()];
  const expected = decodeWithFfmpeg(temporaryFile(buildWav({ tag: standardTag, bits: 8, samples })));
  expect(open(buildWav({ tag, bits: 8, samples })).samples()).toEqual(expected);
  expect(open(buildWav({ tag, bits: 8, samples, extensible: {} })).samples()).toEqual(expected);
});

describe.each([
  ['ms-adpcm', 1],
  ['ms-adpcm', 2],
  ['ima-adpcm', 1],
  ['ima-adpcm', 2],
  ['ima-adpcm', 3],
  ['gsm-full-rate', 1],
])('%s with %i channels', (encoding, channels) => {
  const FRAMES = 100_001;
  const made = () => {
    const path = join(temporaryFolder(), 'a.wav');
    const sounds = ['sine', '100-3000', 'pinknoise', 'square', '220'];
    sox('-r', '8000', '-c', String(channels), '-n', '-e', encoding, path, 'synth', `${FRAMES}s`, ...sounds);
    return { file: readFileSync(path), expected: decodeWithSox(path) };
  };
  const same = (a: Float64Array, b: Float64Array) =>
    Buffer.from(a.slice().buffer).equals(Buffer.from(b.slice().buffer));

  test('is cut to its fact count, and any range of it is what SoX decodes', () => {
    const { file, expected } = made();
    const { source, layout } = open(file);
    expect(layout).toMatchObject({ frameCount: FRAMES, repairs: [] });
    const reader = new WavReader(source, layout);
    const check = (start: number, length: number) => {
      const target = new Float64Array(Math.min(length, FRAMES - start) * channels);
      reader.read(start, target.length / channels, target);
      return same(target, expected.subarray(start * channels, start * channels + target.length));
    };
    fc.assert(fc.property(fc.nat(FRAMES), fc.nat(3000), check), { seed: 1, numRuns: 60 });
    expect(check(0, FRAMES)).toBe(true);
    expect(resave(file).equals(file)).toBe(true);
  });

  test('gives the frames of a short last block, whatever fact says', () => {
    const { file, expected } = made();
    const { dataOffset, format } = open(file).layout;
    const cut = open(file.subarray(0, dataOffset + Math.floor(3.75 * format.blockBytes)));
    expect(cut.layout.frameCount / format.framesPerBlock).toBeGreaterThanOrEqual(3.5);
    expect(same(cut.samples(), expected.subarray(0, cut.layout.frameCount * channels))).toBe(true);
  });

  test('is read under an EXTENSIBLE header too', () => {
    const { file, expected } = made();
    const { dataOffset, format } = open(file).layout;
    const header = { tag: file.readUInt16LE(20), channels, bits: 4, blockAlign: format.blockBytes, extensible: {} };
    const samples = open(
      buildWav({ ...header, data: file.subarray(dataOffset, dataOffset + 2 * format.blockBytes) }),
    ).samples();
    expect(same(samples, expected.subarray(0, 2 * format.framesPerBlock * channels))).toBe(true);
  });
});

test('MS ADPCM predicts with the coefficients in the file', () => {
  const pairs = u16(...Array(7).fill([256, 0]).flat(), 128, 64);
  const block = bytes([7], u16(16, 400, 800), [0x00]);
  const file = buildWav({ tag: 2, bits: 4, blockAlign: 8, extra: bytes(u16(36, 4, 8), pairs), data: block });
  expect(levels(file)).toEqual([800, 400, 400 / 2 + 800 / 4, 400 / 2 + 400 / 4]);
});

describe('a codec that cannot be decoded', () => {
  test.each([
    [{ tag: 0x22 }, 'TrueSpeech (0x0022)'],
    [{ tag: 0x103 }, 'IBM ADPCM (0x0103)'],
    [{ tag: 0x1234 }, 'an unknown codec (0x1234)'],
    [{ tag: 0x92, extensible: {} }, 'Dolby AC-3'],
    [{ extensible: { guidTail: '00112233445566778899aabb' } }, 'GUID 00000001-1100-3322-4455-66778899aabb'],
    [{ tag: 3, bits: 16 }, '16-bit float'],
    [{ bits: 72 }, '72-bit PCM'],
    [{ bits: 32, extra: u16(2, 1) }, 'Cool Edit'],
    [{ tag: 0x11, bits: 3, blockAlign: 256 }, '3-bit IMA ADPCM'],
  ])('as in %j is refused as %s', (header, name) => {
    const refusal = { code: 'unsupported-codec', message: expect.stringContaining(name) };
    expect(() => open(buildWav(header))).toThrow(expect.objectContaining(refusal));
  });

  test('MP3 has a layout for the importer, and is never read as PCM', () => {
    const file = buildWav({ tag: 0x55, bits: 0, blockAlign: 1, data: 'frames', before: [chunk('fact', u32(1152))] });
    expect(open(file).layout).toMatchObject({ dataOffset: 56, dataByteCount: 6, frameCount: 1152, repairs: [] });
    expect(() => open(file).samples()).toThrow('MP3');
    expect(resave(file)).toEqual(file);
  });
});

test.each([
  [{ channels: 1 }, 'M'],
  [{ channels: 2 }, 'L R'],
  [{ channels: 3 }, '1 2 3'],
  [{ channels: 6, extensible: { mask: 0x60f } }, 'L R C LFE SL SR'],
  [{ channels: 4, extensible: { mask: 0x9 } }, 'L LFE 3 4'],
  [{ channels: 2, extensible: { mask: 0x3c } }, 'C LFE'],
  [{ channels: 2, extensible: { mask: 0x80000000 } }, '1 2'],
  [{ channels: 19, extensible: { mask: -1 } }, 'L R C LFE BL BR FLC FRC BC SL SR TC TFL TFC TFR TBL TBC TBR 19'],
  [{ channels: 4, extensible: { guidTail: AMBISONIC } }, 'W X Y Z'],
  [{ channels: 3, float: true, extensible: { guidTail: AMBISONIC } }, 'W X Y'],
])('the channels of %j are %s', (header, names) => {
  expect(speakerNames(open(buildWav(header)).layout.format).join(' ')).toBe(names);
});

test('an encoding is labelled with its valid and its stored bits', () => {
  const headers = [{ bits: 24 }, { bits: 20 }, { float: true }, { tag: 6, bits: 8 }];
  const labels = headers.map((header) => encodingLabel(open(buildWav(header)).layout.format));
  expect(labels).toEqual(['24-bit PCM', '20-bit PCM in 24 bits', '32-bit float', 'A-law']);
});

test.each([
  ['s16', 's16', true, false],
  ['s16', 's24', false, false],
  ['s24', 's16', false, true],
  ['f32', 's32', false, true],
  ['s32', 'f32', false, false],
  ['alaw', 's16', false, false],
  ['alaw', 'u8', false, true],
  ['alaw', 'mulaw', false, false],
] as const)('from %s to %s, bytes can be copied: %s, and dither is due: %s', (from, to, copies, loses) => {
  const [a, b] = [newFormat(from, 8000, 1), newFormat(to, 8000, 1)];
  expect([sameSampleBytes(a, b), losesDepth(a, b)]).toEqual([copies, loses]);
});

test('a read outside the audio, or from a file that has shrunk, throws', () => {
  const file = buildWav({ samples: [1, 2, 3], after: [chunk('more', 'not audio')] });
  const { source, layout } = open(file);
  expect(() => new WavReader(source, layout).read(2, 2, new Float32Array(2))).toThrow(RangeError);
  const shrunk = new WavReader(memorySource(file.subarray(0, 46)), layout);
  expect(() => shrunk.read(0, 3, new Float32Array(3))).toThrow('shorter than when it was opened');
});
