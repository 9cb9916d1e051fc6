// The rarer containers, for wav-builder.ts to put its chunks in.
import { type Bytes, bytes, chunk, riff, u32, u64 } from './wav-builder';

export const UNKNOWN_SIZE = 0xffffffff;

interface Rf64Options {
  magic?: string;
  size64?: number;
  size32?: number;
  after?: Bytes[];
}

export function rf64(format: Buffer, data: Buffer, options: Rf64Options = {}): Buffer {
  const { magic = 'RF64', size64 = data.length, size32 = UNKNOWN_SIZE, after = [] } = options;
  const rest = bytes(format, 'data', u32(size32), data, data.length % 2 ? [0] : [], ...after);
  return riff([chunk('ds64', u64(40 + rest.length, size64, 0), u32(0)), rest], { magic, size: UNKNOWN_SIZE });
}

/** Takes whole RIFF chunks, and gives each a GUID, a 64-bit size and padding to 8 bytes. */
export function wave64(chunks: readonly Buffer[]): Buffer {
  const guid = (id: Bytes) => bytes(id, Buffer.from('f3acd3118cd100c04f8edb8a', 'hex'));
  const wide = chunks.map((narrow) => {
    const size = narrow.readUInt32LE(4);
    return bytes(guid(narrow.subarray(0, 4)), u64(24 + size), narrow.subarray(8, 8 + size), Buffer.alloc(-size & 7));
  });
  const body = bytes(guid('wave'), ...wide);
  return bytes('riff', Buffer.from('2e91cf11a5d628db04c10000', 'hex'), u64(24 + body.length), body);
}

/** 16-bit mono at 48 kHz, big-endian, with one labelled marker at frame 1. */
export function rifx(samples: readonly number[]): Buffer {
  const be = (size: number, ...values: number[]) =>
    bytes(...values.map((value) => u32(value).subarray(0, size).reverse()));
  const beChunk = (id: string, ...body: Bytes[]) => bytes(id, be(4, bytes(...body).length), ...body);
  return beChunk(
    'RIFX',
    'WAVE',
    beChunk('fmt ', be(2, 1, 1), be(4, 48000, 96000), be(2, 2, 16)),
    beChunk('data', be(2, ...samples)),
    beChunk('cue ', be(4, 1, 7, 1), 'data', be(4, 0, 0, 1)),
    beChunk('LIST', 'adtl', beChunk('labl', be(4, 7), 'big\0')),
  );
}

/** Takes whole RIFF chunks, and turns round their sizes and the fields of a 16-byte `fmt `. Other bodies stay. */
export function bigEndianRiff(chunks: readonly Buffer[]): Buffer {
  const turned = chunks.map((little) => {
    const big = Buffer.from(little);
    const fields = big.toString('latin1', 0, 4) === 'fmt ' ? [4, 8, 10, 12, 16, 20, 22, 24] : [4, 8];
    fields.slice(1).forEach((end, index) => big.subarray(fields[index], end).reverse());
    return big;
  });
  const file = riff(turned, { magic: 'RIFX' });
  file.subarray(4, 8).reverse();
  return file;
}

export function id3v1Tag(title: string): Buffer {
  return Buffer.concat([bytes('TAG', title)], 128);
}

/** An APEv2 tag with one item, and a footer that a header may repeat. */
export function apeTag(key: string, value: Bytes, hasHeader = true): Buffer {
  const item = bytes(u32(bytes(value).length, 0), key, [0], value);
  const edge = (flags: number) => bytes('APETAGEX', u32(2000, item.length + 32, 1, flags, 0, 0));
  return hasHeader ? bytes(edge(0xa0000000), item, edge(0x80000000)) : bytes(item, edge(0));
}

/** An ID3v2 tag. Each frame is its id and its content, starting with the byte that names the text encoding. */
export function id3Tag(frames: readonly (readonly [string, Bytes])[], version = 3): Buffer {
  const syncSafe = (size: number) => [21, 14, 7, 0].map((shift) => (size >> shift) & 127);
  const body = bytes(
    ...frames.map(([id, content]) => {
      const { length } = bytes(content);
      const size = version === 4 ? syncSafe(length) : u32(length).subarray(0, id.length).reverse();
      return bytes(id, size, version === 2 ? [] : [0, 0], content);
    }),
  );
  return bytes('ID3', [version, 0, 0], syncSafe(body.length), body);
}
