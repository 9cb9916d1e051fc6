import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { memorySource } from '../../../src-main/wav/bytes';
import { parseWav } from '../../../src-main/wav/parse';
import { WavReader } from '../../../src-main/wav/reader';
import { temporaryFolder } from '../../support/temporary';
import { decodeWithSox, ffmpeg, sox } from '../../support/tools';
import { buildWav, bytes, chunk, formatChunk, infoChunk, integers, riff, u16, u32 } from '../../support/wav-builder';
import { bigEndianRiff, id3Tag, id3v1Tag, rf64, wave64 } from '../../support/wav-containers';
import { randomBytes, tone } from '../../support/wav-signals';
import { levels, open, resave } from './open';

const fmt = formatChunk();
const SAMPLES = tone(3000);
const audio = integers(2, SAMPLES);
const thirds = [0, 2000, 4000].map((offset) => audio.subarray(offset, offset + 2000));
const title = infoChunk({ INAM: 'Title' });
const stamp = (index: number) => chunk('kiwi', u16(0), u32(1000 + index, 5));
const whole = (data: Buffer, ...after: Buffer[]) => riff([fmt, chunk('data', data), ...after]);
const piped = (data: Buffer, size = 0xffffffff) => riff([fmt, 'data', u32(size), data], { size: size || 36 });

describe('a data chunk for each block', () => {
  const blocks = Array.from({ length: 30 }, (_, index) =>
    bytes(stamp(index), chunk('data', audio.subarray(200 * index, 200 * index + 200))),
  );
  const file = riff([fmt, ...blocks, title]);

  test('is one recording, and saves as one chunk', () => {
    expect(levels(file)).toEqual(SAMPLES);
    expect(open(file).layout.repairs.join(' ')).toMatch(/30 chunks were read as one.*29 chunks.*"kiwi"/);
    expect(open(file).layout.leftOutBytes).toBe(29 * 10);
    expect(resave(file)).toEqual(riff([fmt, stamp(0), chunk('data', audio), title]));
  });

  test('keeps a chunk that comes once between blocks', () => {
    const once = riff([fmt, chunk('data', thirds[0]), title, chunk('data', thirds[1]), chunk('data', thirds[2])]);
    expect(open(once).layout.leftOutBytes).toBe(0);
    expect(resave(once)).toEqual(whole(audio, title));
  });

  test('gives every whole frame when it is cut at any byte', () => {
    for (let length = 36 + 26; length < 36 + 4 * 226; length++) {
      const [block, within] = [Math.floor((length - 36) / 226), (length - 36) % 226];
      const frameCount = 100 * block + Math.max(0, Math.floor((within - 26) / 2));
      expect(levels(file.subarray(0, length)), `${length} bytes`).toEqual(SAMPLES.slice(0, frameCount));
    }
  });

  test('goes on after blocks whose headers are damaged', () => {
    const damaged = blocks.map((block, index) => (index % 2 === 0 && index > 2 ? randomBytes(226, index) : block));
    const intact = SAMPLES.filter((_, frame) => frame < 400 || Math.floor(frame / 100) % 2 === 1);
    expect(levels(riff([fmt, ...damaged]))).toEqual(intact);
  });

  test('does not play the blocks after a change of format', () => {
    const changed = whole(audio, formatChunk({ bits: 8 }), chunk('data', thirds[0]));
    expect(levels(changed)).toEqual(SAMPLES);
    expect(open(changed).layout.leftOutBytes).toBe(16 + 2000);
  });

  test('is read in RIFX and Wave64', () => {
    const chunks = (parts: Buffer[]) => [fmt, ...parts.flatMap((part, index) => [stamp(index), chunk('data', part)])];
    for (const other of [bigEndianRiff(chunks(thirds.map((part) => bytes(part).swap16()))), wave64(chunks(thirds))]) {
      expect(levels(other)).toEqual(SAMPLES);
      expect(levels(resave(other))).toEqual(SAMPLES);
    }
  });
});

describe('WAVs end to end', () => {
  test.each(
    Object.entries({
      'true sizes': thirds.map((part) => whole(part)),
      'sizes of 0xFFFFFFFF': thirds.map((part) => piped(part)),
      'sizes of 0x7FFFF000': thirds.map((part) => piped(part, 0x7ffff000)),
      'sizes of 0': thirds.map((part) => piped(part, 0)),
      'sizes of 44': thirds.map((part) => piped(part, 44)),
      'a first file that was cut short': [piped(thirds[0], 3000), whole(thirds[1]), whole(thirds[2])],
      'an empty one first': [whole(bytes()), whole(thirds[0]), whole(bytes(thirds[1], thirds[2]))],
      'half a frame at the end of each': thirds.map((part) => whole(bytes(part, [9]))),
      'zeros between them': thirds.map((part) => bytes(whole(part), Buffer.alloc(4))),
      'other headers for one format': [
        whole(thirds[0]),
        rf64(fmt, thirds[1]),
        buildWav({ extensible: { mask: 4 }, data: thirds[2], before: [chunk('fact', u32(1000))] }),
      ],
    }),
  )('are one recording, with %s', (_, files) => {
    const file = bytes(...files);
    expect(resave(file).equals(whole(audio))).toBe(true);
    expect(open(file).layout.repairs.join()).toContain('joined end to end');
    expect(open(file).layout.leftOutBytes).toBe(0);
  });

  test('keep the metadata of the first, and count what differs in the others', () => {
    const other = infoChunk({ INAM: 'Other' });
    const tag = id3Tag([['TIT2', '\0Song']]);
    const file = bytes(whole(thirds[0], title), id3v1Tag('A'), piped(thirds[1]), title, tag, whole(thirds[2], other));
    expect(resave(file)).toEqual(whole(audio, title));
    expect(open(file).layout.leftOutBytes).toBe(128 + tag.length + other.length - 8);
  });

  test.each(
    Object.entries({
      rate: buildWav({ sampleRate: 8000, data: thirds[1] }),
      channels: buildWav({ channels: 2, data: thirds[1] }),
      codec: buildWav({ tag: 0x22, data: thirds[1] }),
      'byte order': bigEndianRiff([fmt, chunk('data', thirds[1])]),
    }),
  )('skip and report one that differs in its %s', (_, other) => {
    const file = bytes(piped(thirds[0]), other, whole(thirds[2]));
    expect(levels(file)).toEqual([...SAMPLES.slice(0, 1000), ...SAMPLES.slice(2000)]);
    expect(open(file).layout).toMatchObject({ leftOutBytes: 2000, uncertain: null });
    expect(open(file).layout.repairs.join()).toContain('2,000 bytes of joined audio in another format');
  });

  test.each([['wav'], ['wav', '-rf64', 'always'], ['w64']])('are read from pipes of ffmpeg as %s %s', (...format) => {
    const path = join(temporaryFolder(), 'a.wav');
    sox('-r', '8000', '-n', '-b', '24', path, 'synth', '1000s', 'sine', '440');
    const part = ffmpeg('-i', path, '-c:a', 'pcm_s24le', '-f', ...format, '-');
    const expected = decodeWithSox(path);
    expect([...open(bytes(part, part)).samples()]).toEqual([...expected, ...expected]);
  });

  test.each(['ima-adpcm', 'ms-adpcm'])('start each on a block in %s, when the one before ends inside one', (codec) => {
    const path = join(temporaryFolder(), 'a.wav');
    sox('-r', '8000', '-n', '-e', codec, path, 'synth', '1', 'sine', '440');
    const part = readFileSync(path);
    const expected = decodeWithSox(path);
    const file = bytes(part.subarray(0, -100), part);
    for (const samples of [open(file).samples(), open(resave(file)).samples()]) {
      expect(samples.subarray(0, 7500)).toEqual(expected.subarray(0, 7500));
      expect(samples.subarray(expected.length)).toEqual(expected);
    }
  });
});

describe('a great many pieces', () => {
  const data = (index: number, frameCount = 2) => chunk('data', u16(...Array(frameCount).fill(index)));
  const repeated = (count: number, parts: Buffer) => Buffer.alloc(count * parts.length, parts);

  function parsed(file: Buffer) {
    const source = memorySource(file);
    let readCount = 0;
    const read = (offset: number, target: Uint8Array) => (readCount++, source.read(offset, target));
    const layout = parseWav({ ...source, read }, 'many.wav');
    const last = new Float64Array(4);
    new WavReader(source, layout).read(layout.frameCount - 4, 4, last);
    return { layout, readCount, last: Array.from(last, (sample) => sample * 32_768) };
  }

  test.each([
    ['a million blocks', 2e6, () => riff([fmt, repeated(5e5, bytes(stamp(1), data(1), stamp(2), data(2)))])],
    ['100,000 WAVs', 2e5, () => repeated(5e4, bytes(riff([fmt, data(1)]), riff([fmt, data(2)])))],
    ['20,000 piped WAVs', 4e4, () => repeated(1e4, bytes(piped(u16(1, 1)), piped(u16(2, 2))))],
  ])('%s take few reads, and make a small layout', (_, frameCount, make) => {
    const { layout, readCount, last } = parsed(make());
    expect({ frameCount: layout.frameCount, last }).toEqual({ frameCount, last: [1, 1, 2, 2] });
    expect(readCount).toBeLessThan(2000);
    expect(serialize(layout).length).toBeLessThan(2000);
  });

  test('of uneven sizes are listed in memory that workers share', () => {
    const { layout, last } = parsed(riff([fmt, repeated(5e4, bytes(data(1, 1), data(2, 3)))]));
    expect({ frameCount: layout.frameCount, last }).toEqual({ frameCount: 2e5, last: [1, 2, 2, 2] });
    expect(layout.extents.buffer).toBeInstanceOf(SharedArrayBuffer);
  });
});

test('any range of any mix of blocks and files reads as the same range of the plain audio', () => {
  const blockRun = fc.tuple(fc.integer({ min: 1, max: 5 }), fc.constantFrom(1, 2, 7, 64, 3000), fc.boolean());
  const part = fc.record({ runs: fc.array(blockRun, { minLength: 1, maxLength: 3 }), isPiped: fc.boolean() });
  const cases = fc.tuple(
    fc.constantFrom(8, 16, 24),
    fc.integer({ min: 1, max: 3 }),
    fc.array(part, { minLength: 1, maxLength: 4 }),
    fc.nat(),
    fc.nat(),
  );
  fc.assert(
    fc.property(cases, ([bits, channels, parts, from, count]) => {
      const format = formatChunk({ bits, channels });
      const pieces: Buffer[] = [];
      const piece = (frameCount: number) => {
        const samples = tone(frameCount, channels, 2 ** (bits - 2) - pieces.length / 2);
        pieces.push(integers(bits / 8, bits === 8 ? samples.map((sample) => sample + 128) : samples));
        return pieces.at(-1)!;
      };
      const files = parts.map(({ runs, isPiped }) => {
        if (isPiped) return riff([format, 'data', u32(0xffffffff), piece(runs[0][1])], { size: 0xffffffff });
        const blocks = runs.flatMap(([length, frameCount, isStamped]) =>
          Array.from({ length }, (_, index) => bytes(isStamped ? stamp(index) : [], chunk('data', piece(frameCount)))),
        );
        return riff([format, ...blocks]);
      });
      const { source, layout } = open(bytes(...files));
      const [plain, frameBytes] = [bytes(...pieces), (channels * bits) / 8];
      expect(layout.frameCount).toBe(plain.length / frameBytes);
      const start = from % layout.frameCount;
      const target = Buffer.alloc((1 + (count % (layout.frameCount - start))) * frameBytes);
      new WavReader(source, layout).readBytes(start, target.length / frameBytes, target);
      expect(target.equals(plain.subarray(start * frameBytes, start * frameBytes + target.length))).toBe(true);
      const saved = open(resave(bytes(...files)));
      expect(saved.layout).toMatchObject({ repairs: [], dataByteCount: plain.length });
    }),
    { seed: 9, numRuns: 200 },
  );
});
