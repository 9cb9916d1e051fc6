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
  const read = `readUInt${suffix}` as const;
  const write = `writeUInt${suffix}` as const;
  const [low, high] = suffix === 'LE' ? [0, 4] : [4, 0];
  return {
    u16: (bytes, offset) => bytes[read](offset, 2),
    u32: (bytes, offset) => bytes[read](offset, 4),
    u64: (bytes, offset) => bytes[read](offset + low, 4) + bytes[read](offset + high, 4) * 2 ** 32,
    setU16: (bytes, offset, value) => void bytes[write](value, offset, 2),
    setU32: (bytes, offset, value) => void bytes[write](value, offset, 4),
    setU64(bytes, offset, value) {
      bytes[write](value % 2 ** 32, offset + low, 4);
      bytes[write](Math.min(Math.floor(value / 2 ** 32), MAX_U32), offset + high, 4);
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
  return bytes.toString('latin1', offset, offset + 4);
}
