/** Unsigned fields in the byte order of a file. 64-bit values lose precision past 2^53, which no real size reaches. */
export interface ByteOrder {
  u16(bytes: Buffer, offset: number): number;
  u32(bytes: Buffer, offset: number): number;
  u64(bytes: Buffer, offset: number): number;
  setU16(bytes: Buffer, offset: number, value: number): void;
  setU32(bytes: Buffer, offset: number, value: number): void;
  setU64(bytes: Buffer, offset: number, value: number): void;
}

export const MAX_U32 = 0xffff_ffff;

function byteOrderOf(suffix: 'LE' | 'BE'): ByteOrder {
  const read16 = `readUInt16${suffix}` as const;
  // A method that is looked up by name is slow, and a file can have millions of sizes.
  const u32: ByteOrder['u32'] =
    suffix === 'LE' ? (bytes, offset) => bytes.readUInt32LE(offset) : (bytes, offset) => bytes.readUInt32BE(offset);
  const [write16, write32] = [`writeUInt16${suffix}`, `writeUInt32${suffix}`] as const;
  const [low, high] = suffix === 'LE' ? [0, 4] : [4, 0];
  return {
    u16: (bytes, offset) => bytes[read16](offset),
    u32,
    u64: (bytes, offset) => u32(bytes, offset + low) + u32(bytes, offset + high) * 2 ** 32,
    setU16: (bytes, offset, value) => void bytes[write16](value, offset),
    setU32: (bytes, offset, value) => void bytes[write32](value, offset),
    setU64(bytes, offset, value) {
      bytes[write32](value % 2 ** 32, offset + low);
      bytes[write32](Math.min(Math.floor(value / 2 ** 32), MAX_U32), offset + high);
    },
  };
}

export const LITTLE_ENDIAN = byteOrderOf('LE');
export const BIG_ENDIAN = byteOrderOf('BE');

/** A run of 32-bit fields. */
export function words(order: ByteOrder, values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => order.setU32(bytes, 4 * index, value));
  return bytes;
}

export function fourCc(bytes: Buffer, offset: number): string {
  return String.fromCharCode(bytes[offset], bytes[offset + 1], bytes[offset + 2], bytes[offset + 3]);
}
