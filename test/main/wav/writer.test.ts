import { describe, expect, test } from 'vitest';
import { streamOf } from '../../../src-main/core/audio';
import { MemorySink } from '../../../src-main/wav/bytes';
import { SampleEncoder } from '../../../src-main/wav/codecs/encode';
import { type Encoding, newFormat } from '../../../src-main/wav/format';
import { NO_METADATA } from '../../../src-main/wav/metadata/model';
import { planWav } from '../../../src-main/wav/plan';
import { DataWriter, writeHeaderAndTrailer, writeWav } from '../../../src-main/wav/writer';
import { memoryReader } from '../../support/memory-reader';
import { temporaryFile } from '../../support/temporary';
import { decodeWithFfmpeg, decodeWithSndfile, decodeWithSox, probe } from '../../support/tools';
import { buildWav, chunk, chunksOf, formatChunk, infoChunk, integers, u16, u32 } from '../../support/wav-builder';
import { rf64, rifx, wave64 } from '../../support/wav-containers';
import { levels, open, resave, saveTrimmed, write } from './open';

const BITS = { u8: 8, s16: 16, s24: 24, s32: 32, f32: 24, f64: 32 };
const ENCODINGS: Encoding[] = ['u8', 's16', 's24', 's32', 'f32', 'f64', 'alaw', 'mulaw'];
const TAGGED = {
  ...NO_METADATA,
  tags: { INAM: 'Title' },
  markers: [{ id: 1, start: 1, length: 2, label: 'a', note: '' }],
};

/** Samples that the encoding holds exactly, from one end of its range to the other. */
function exactSamples(encoding: Encoding, count: number): number[] {
  if (encoding === 'alaw' || encoding === 'mulaw') {
    const codes = Array.from({ length: count }, (_, index) => index % 256);
    return [...open(buildWav({ tag: encoding === 'alaw' ? 6 : 7, bits: 8, samples: codes })).samples()];
  }
  const half = 2 ** (BITS[encoding] - 1);
  return Array.from(
    { length: count },
    (_, index) => (Math.floor((index / (count - 1)) * (2 * half - 1)) - half) / half,
  );
}

describe('other programs read back', () => {
  const kinds = ENCODINGS.flatMap((encoding) => [1, 6].map((channels) => [encoding, channels] as const));

  test.each(kinds)('%s with %i channels and metadata', (encoding, channels) => {
    const samples = exactSamples(encoding, 301 * channels);
    const file = write({ format: newFormat(encoding, 44100, channels), metadata: TAGGED }, samples);
    const path = temporaryFile(file);
    expect(chunksOf(file).map(({ id }) => id)).toContain('data');
    expect([...decodeWithFfmpeg(path)]).toEqual(samples);
    expect([...decodeWithSox(path)]).toEqual(samples);
    const error = Math.max(...decodeWithSndfile(path).map((sample, index) => Math.abs(sample - samples[index])));
    expect(error).toBeLessThanOrEqual(encoding.startsWith('f') ? 2 ** -23 : 0);
  });

  const audio = integers(2, [5, 1000, -1000, 32767, -32768]);
  test.each([
    ['RIFX', 'RIFF', rifx([5, 1000, -1000, 32767, -32768]), [decodeWithFfmpeg, decodeWithSox, decodeWithSndfile]],
    [
      'Wave64',
      'Wave64',
      wave64([formatChunk(), chunk('data', audio)]),
      [decodeWithFfmpeg, decodeWithSox, decodeWithSndfile],
    ],
  ])('a trimmed %s file with markers, which is saved as %s', (_, container, original, decoders) => {
    const file = saveTrimmed(original, 1, () => TAGGED);
    expect(open(file).layout).toMatchObject({ container, repairs: [] });
    const path = temporaryFile(file, container === 'Wave64' ? 'a.w64' : 'a.wav');
    for (const decode of decoders) {
      expect(Array.from(decode(path), (sample) => sample * 32768)).toEqual([1000, -1000, 32767, -32768]);
    }
  });

  test('RF64 with a new tag, which stays RF64 until it is trimmed', () => {
    const original = rf64(formatChunk(), audio);
    const file = resave(original, () => TAGGED);
    expect(open(file).layout).toMatchObject({ container: 'RF64', repairs: [] });
    for (const decode of [decodeWithFfmpeg, decodeWithSox, decodeWithSndfile]) {
      expect(decode(temporaryFile(file))).toEqual(open(original).samples());
    }
    expect(open(saveTrimmed(original, 1)).layout.container).toBe('RIFF');
  });

  test('the speakers', () => {
    const file = write({ format: newFormat('s24', 48000, 6, 0x60f) }, Array(6).fill(0));
    expect(probe(temporaryFile(file)).channelLayout).toBe('5.1(side)');
  });
});

describe('the header', () => {
  const header = (encoding: Encoding, channels: number, options = {}) => {
    const chunks = chunksOf(
      write({ format: newFormat(encoding, 8000, channels), ...options }, Array(channels).fill(0)),
    );
    return `${chunks[0].body.readUInt16LE(0).toString(16)}/${chunks[0].body.length} ${chunks.map(({ id }) => id.trim()).join(' ')}`;
  };

  test('of 16-bit stereo is the canonical 44 bytes', () => {
    const file = write({ format: newFormat('s16', 44100, 2, 3) }, [0.5, -1]);
    expect(file).toEqual(buildWav({ channels: 2, sampleRate: 44100, samples: [16384, -32768] }));
  });

  test.each([
    ['u8', 1, '1/16 fmt data'],
    ['s16', 3, 'fffe/40 fmt fact data'],
    ['s24', 1, 'fffe/40 fmt fact data'],
    ['f32', 2, '3/18 fmt fact data'],
    ['f64', 3, 'fffe/40 fmt fact data'],
    ['mulaw', 1, '7/18 fmt fact data'],
  ] as const)('of %s with %i channels is %s', (encoding, channels, expected) => {
    expect(header(encoding, channels)).toBe(expected);
  });

  test('is canonical for any integer PCM when plain, with no metadata', () => {
    const original = open(
      buildWav({ bits: 24, extensible: {}, after: [chunk('abcd', 'x'), infoChunk({ INAM: 'x' })] }),
    );
    expect(header('s24', 6, { plain: true, metadata: TAGGED, original })).toBe('1/16 fmt data');
    expect(header('f32', 1, { plain: true, metadata: TAGGED })).toBe('3/18 fmt fact data');
  });

  test.each([
    { bits: 24, extra: Buffer.alloc(24) },
    { bits: 32, extensible: { validBits: 24, mask: 8 } },
    { bits: 12 },
    { bits: 56 },
    { tag: 0x101, bits: 8 },
  ])('%j of an opened file survives an edit, and so do its samples', (options) => {
    const size = Math.ceil(options.bits / 8);
    const stored = (...tops: number[]) =>
      integers(
        size,
        tops.map((top) => top * 256 ** (size - 1)),
      );
    const saved = saveTrimmed(buildWav({ ...options, data: stored(1, 2, -3) }), 1);
    expect(saved).toEqual(buildWav({ ...options, data: stored(2, -3) }));
  });

  test('of RIFX with a new tag is RIFF, and even the spare bits of its samples stay', () => {
    const file = rifx([0x1234, -1]);
    file.writeUInt16BE(12, 34);
    expect(chunksOf(resave(file, () => TAGGED))).toContainEqual({ id: 'data', body: u16(0x1234, -1) });
  });

  test('stays ambisonic in a new encoding', () => {
    const original = open(buildWav({ channels: 4, extensible: { guidTail: '2107d3118644c8c1ca000000' } }));
    expect(open(write({ format: newFormat('f32', 48000, 4), original }, [])).layout.format.ambisonic).toBe(true);
  });

  test('of edited ADPCM is 16-bit PCM, and ADPCM itself is not written', () => {
    const file = buildWav({
      tag: 0x11,
      bits: 4,
      blockAlign: 8,
      data: u16(100, 0, 0, 0),
      before: [chunk('fact', u32(9))],
    });
    const saved = saveTrimmed(file, 2);
    expect(chunksOf(saved)[1]).toEqual({ id: 'fact', body: u32(7) });
    expect(chunksOf(saved)[2].body).toEqual(u16(...Array(7).fill(100)));
    expect(() => planWav({ format: open(file).layout.format, frameCount: 1 })).toThrow('cannot write IMA ADPCM');
  });

  test('of Wave64 becomes RIFF under a .wav name, and RIFX keeps its markers in RIFF', () => {
    const wide = open(wave64([formatChunk(), chunk('data', u16(1, 2))]));
    expect(open(write({ format: wide.layout.format, original: wide, fileName: 'a.WAV' }, [0])).layout.container).toBe(
      'RIFF',
    );
    const original = open(rifx([1, 2]));
    const file = write({ format: newFormat('s24', 48000, 1), original, metadata: original.metadata }, [0, 0.5]);
    expect(probe(temporaryFile(file)).chapters).toEqual([{ start: 1, title: 'big' }]);
  });
});

describe.each([Float32Array, Float64Array])('encoding from $name', (Samples) => {
  const encode = (encoding: Encoding, samples: number[], dither: boolean | boolean[] = false, channels = 1) => {
    const encoder = new SampleEncoder(newFormat(encoding, 8000, channels));
    const data = encoder.encode(Samples.from(samples), samples.length, dither);
    const bits = (8 * data.length) / samples.length;
    return { values: levels(buildWav({ bits, data }), bits), clipped: encoder.clippedSamples };
  };

  test.each(['u8', 's16', 's24', 's32'] as const)(
    'to %s rounds, clamps and counts what was beyond full scale',
    (encoding) => {
      const half = 2 ** (BITS[encoding] - 1);
      const small = [0.4, 0.6, -0.6, 1.5, 2.5].map((steps) => steps / half);
      expect(encode(encoding, [...small, 1, -1, 1.01, -7, Infinity, NaN])).toEqual({
        values: [0, 1, -1, 2, 2, half - 1, -half, half - 1, -half, half - 1, 0],
        clipped: 3,
      });
    },
  );

  test.each(['u8', 's16', 's24'] as const)('to %s with dither has the mean and the power of TPDF noise', (encoding) => {
    for (const steps of [0, 0.25, 0.5]) {
      const { values } = encode(encoding, Array(20_000).fill(steps / 2 ** (BITS[encoding] - 1)), true);
      const errors = values.map((value) => value - steps);
      const mean = (terms: number[]) => terms.reduce((sum, term) => sum + term) / terms.length;
      expect(mean(errors)).toBeCloseTo(0, 1.5);
      expect(mean(errors.map((error) => error ** 2))).toBeCloseTo(1 / 4, 1.5);
      expect(mean(errors.slice(1).map((error, index) => error * errors[index]))).toBeCloseTo(0, 1.5);
      expect(errors.every((error) => Math.abs(error) <= 1.5)).toBe(true);
    }
  });

  test('dithers only the chosen channels', () => {
    const { values } = encode('s16', Array(200).fill(0), [false, true], 2);
    expect([0, 1].map((channel) => values.some((value, index) => index % 2 === channel && value !== 0))).toEqual([
      false,
      true,
    ]);
  });
});

test.each(['alaw', 'mulaw'] as const)('%s takes the nearest code, and counts clipping', (encoding) => {
  const table = exactSamples(encoding, 256);
  const samples = Array.from({ length: 2000 }, (_, index) => Math.round(32767 * Math.sin(index) ** 5) / 32768);
  const errors = [...open(write({ format: newFormat(encoding, 8000, 1) }, samples)).samples()].map((value, index) =>
    Math.abs(value - samples[index]),
  );
  expect(errors).toEqual(samples.map((sample) => Math.min(...table.map((value) => Math.abs(value - sample)))));
  const plan = planWav({ format: newFormat(encoding, 8000, 1), frameCount: 2 });
  const stream = streamOf(memoryReader(Float32Array.of(2, 0), 1, 8000));
  expect(writeWav(new MemorySink(), plan, stream)).toEqual({ clippedSamples: 1 });
});

test('parts written in any order, as samples or as bytes, make the same file', () => {
  const format = newFormat('s16', 8000, 2);
  const samples = Float64Array.from({ length: 200 }, (_, index) => Math.sin(index));
  const whole = write({ format, metadata: TAGGED }, samples, true);
  const plan = structuredClone(planWav({ format, metadata: TAGGED, frameCount: 100 }));
  const sink = new MemorySink();
  new DataWriter(sink, plan, 60).writeSamples(samples.subarray(120), 40, true);
  const first = new DataWriter(sink, plan);
  first.writeBytes(whole.subarray(44, 44 + 4 * 25));
  first.writeSamples(samples.subarray(50), 35, true);
  writeHeaderAndTrailer(sink, plan);
  expect(Buffer.from(sink.bytes())).toEqual(whole);
});

test('audio of the wrong length is an error, and never a bad file', () => {
  const plan = planWav({ format: newFormat('s16', 8000, 1), frameCount: 2 });
  const attempt = (count: number) => () =>
    writeWav(new MemorySink(), plan, streamOf(memoryReader(new Float32Array(count), 1, 8000)));
  expect(attempt(1)).toThrow('Less audio');
  expect(attempt(3)).toThrow('More audio');
});
