// Builds and takes apart WAV files byte by byte. It shares no code with src-main/wav, so that each checks the other.

/** A string stands for its UTF-8 bytes. */
export type Bytes = Uint8Array | string | readonly number[];

export function bytes(...parts: Bytes[]): Buffer {
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

/** Little-endian integers of any width, signed or not. */
export function integers(byteCount: number, values: ArrayLike<number | bigint>): Buffer {
  const result = Buffer.alloc(byteCount * values.length);
  const wide = Buffer.alloc(8);
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (typeof value === 'number' && byteCount <= 4) wide.writeInt32LE(value | 0);
    else wide.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)));
    for (let place = 0; place < byteCount; place++) result[index * byteCount + place] = wide[place];
  }
  return result;
}

export const u16 = (...values: number[]) => integers(2, values);
export const u32 = (...values: number[]) => integers(4, values);
export const u64 = (...values: number[]) => integers(8, values);

/** A chunk with its true size and its pad byte. */
export function chunk(id: string, ...body: Bytes[]): Buffer {
  const content = bytes(...body);
  return bytes(id, u32(content.length), content, content.length % 2 ? [0] : []);
}

export function riff(
  chunks: readonly Bytes[],
  { magic = 'RIFF', size }: { magic?: string; size?: number } = {},
): Buffer {
  const body = bytes('WAVE', Buffer.concat(chunks.map((part) => bytes(part))));
  return bytes(magic, u32(size ?? body.length), body);
}

export interface FormatOptions {
  channels?: number;
  sampleRate?: number;
  /** The width of the container. */
  bits?: number;
  float?: boolean;
  tag?: number;
  blockAlign?: number;
  byteRate?: number;
  /** Makes the chunk EXTENSIBLE. `guidTail` is the last 12 bytes of the GUID, in hexadecimal. */
  extensible?: { validBits?: number; mask?: number; guidTail?: string };
  extra?: Bytes;
}

/** 16-bit mono at 48 kHz unless told otherwise. */
export function formatChunk(options: FormatOptions = {}): Buffer {
  const { channels = 1, sampleRate = 48000, float, bits = float ? 32 : 16, tag = float ? 3 : 1, extensible } = options;
  const { blockAlign = channels * Math.ceil(bits / 8), byteRate = sampleRate * blockAlign, extra = [] } = options;
  const fields = bytes(u16(extensible ? 0xfffe : tag, channels), u32(sampleRate, byteRate), u16(blockAlign, bits));
  if (!extensible) return chunk('fmt ', fields, extra);
  const { validBits = bits, mask = 0, guidTail = '00001000800000aa00389b71' } = extensible;
  return chunk('fmt ', fields, u16(22 + extra.length, validBits), u32(mask, tag), Buffer.from(guidTail, 'hex'), extra);
}

export interface WavOptions extends FormatOptions {
  /** Interleaved, as they are stored: integers for PCM (0 to 255 at 8 bits), and ±1 for float. */
  samples?: ArrayLike<number>;
  /** The audio as bytes, in place of `samples`. */
  data?: Bytes;
  /** Chunks between `fmt ` and `data`. */
  before?: readonly Bytes[];
  after?: readonly Bytes[];
}

export function buildWav(options: WavOptions = {}): Buffer {
  const { float, bits = float ? 32 : 16, samples = [], before = [], after = [] } = options;
  const stored = float
    ? new Uint8Array((bits === 32 ? Float32Array.from(samples) : Float64Array.from(samples)).buffer)
    : integers(Math.ceil(bits / 8), samples);
  return riff([formatChunk(options), ...before, chunk('data', options.data ?? stored), ...after]);
}

export function infoChunk(tags: Record<string, Bytes>): Buffer {
  return chunk('LIST', 'INFO', ...Object.entries(tags).map(([id, text]) => chunk(id, text, [0])));
}

/** The `cue ` chunk and its `LIST` of labels. Ids count from 1. */
export function markerChunks(
  markers: readonly { start: number; length?: number; label?: Bytes; note?: Bytes }[],
): Buffer {
  const points = markers.map(({ start }, index) => bytes(u32(index + 1, start), 'data', u32(0, 0, start)));
  const items = markers.map(({ length, label, note }, index) =>
    bytes(
      label ? chunk('labl', u32(index + 1), label, [0]) : [],
      note ? chunk('note', u32(index + 1), note, [0]) : [],
      length ? chunk('ltxt', u32(index + 1, length), 'rgn ', u16(0, 0, 0, 0)) : [],
    ),
  );
  return bytes(chunk('cue ', u32(markers.length), Buffer.concat(points)), chunk('LIST', 'adtl', Buffer.concat(items)));
}

/** `last` is the last frame inside the loop, as the file stores it. */
export function samplerChunk(loops: readonly { start: number; last: number }[], makerData: Bytes = []): Buffer {
  const records = loops.map(({ start, last }, index) => u32(index + 1, 0, start, last, 0, 0));
  return chunk(
    'smpl',
    u32(0, 0, 20833, 69, 0, 0, 0, loops.length, makerData.length),
    Buffer.concat(records),
    makerData,
  );
}

/** Version 2, with each loudness field at -23. */
export function broadcastChunk(fields: {
  description?: Bytes;
  originator?: Bytes;
  timeReference?: number;
  history?: Bytes;
}) {
  const { description = '', originator = '', timeReference = 0, history = '' } = fields;
  const fixed = (text: Bytes, size: number) => Buffer.concat([bytes(text)], size);
  const stamp = bytes('2020-02-29', '12:34:56', u64(timeReference), u16(2), fixed('UMID', 64));
  const loudness = fixed(u16(-2300, -2300, -2300, -2300, -2300), 190);
  return chunk('bext', fixed(description, 256), fixed(originator, 64), stamp, loudness, history);
}

/** Takes a little-endian RIFF file apart, and throws unless every size and pad byte is exactly right. */
export function chunksOf(file: Uint8Array): { id: string; body: Buffer }[] {
  const all = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (all.toString('latin1', 0, 4) !== 'RIFF' || all.readUInt32LE(4) !== all.length - 8) throw new Error('Bad header');
  const chunks = [];
  for (let offset = 12; offset < all.length;) {
    const id = all.toString('latin1', offset, offset + 4);
    const size = all.readUInt32LE(offset + 4);
    const end = offset + 8 + size;
    if (end > all.length || (size % 2 === 1 && all[end] !== 0)) throw new Error(`Bad size or padding in "${id}"`);
    chunks.push({ id, body: all.subarray(offset + 8, end) });
    offset = end + (size % 2);
  }
  return chunks;
}
