import { type ByteRange, type ByteSource, readRange } from '../bytes';

/** A search starts with a small window and doubles it, so that it costs little when the answer is near. */
const FIRST_WINDOW_BYTES = 2 ** 10;
const LAST_WINDOW_BYTES = 2 ** 20;

export function between(offset: number, end: number): ByteRange {
  return { offset, byteCount: Math.max(0, end - offset) };
}

export function endOf({ offset, byteCount }: ByteRange): number {
  return offset + byteCount;
}

/** The index of the last byte that passes the test, or -1. */
export function lastIndexWhere(bytes: Uint8Array, test: (byte: number) => boolean): number {
  let index = bytes.length - 1;
  while (index >= 0 && !test(bytes[index])) index--;
  return index;
}

/** Reads the range in windows that overlap by `overlap` bytes. They share a buffer, so each is valid until the next. */
function* windows(
  source: ByteSource,
  range: ByteRange,
  { backwards = false, overlap = 0 },
): Generator<{ offset: number; bytes: Buffer }> {
  let buffer = Buffer.alloc(0);
  let size = FIRST_WINDOW_BYTES;
  for (let done = 0; done < range.byteCount; done += size, size = Math.min(2 * size, LAST_WINDOW_BYTES)) {
    const byteCount = Math.min(size + overlap, range.byteCount - done);
    if (buffer.length < byteCount) buffer = Buffer.allocUnsafe(byteCount);
    const offset = backwards ? endOf(range) - done - byteCount : range.offset + done;
    const bytes = buffer.subarray(0, byteCount);
    source.read(offset, bytes);
    yield { offset, bytes };
  }
}

/** The first offset in the range where one of the words occurs and the test passes. */
export function findWord(
  source: ByteSource,
  range: ByteRange,
  words: readonly string[],
  test: (offset: number) => boolean,
): number | null {
  const overlap = Math.max(...words.map(({ length }) => length)) - 1;
  for (const { offset, bytes } of windows(source, range, { overlap })) {
    let first = Infinity;
    for (const word of words) {
      let index = bytes.indexOf(word, 0, 'latin1');
      while (index >= 0 && index < first && !test(offset + index)) index = bytes.indexOf(word, index + 1, 'latin1');
      if (index >= 0) first = Math.min(first, index);
    }
    if (first < Infinity) return offset + first;
  }
  return null;
}

export interface Run {
  readonly byte: number;
  readonly byteCount: number;
}

/** The byte at one edge of the range, and how many times in a row it occurs there. */
export function runAt(edge: 'start' | 'end', source: ByteSource, range: ByteRange): Run {
  if (range.byteCount === 0) return { byte: 0, byteCount: 0 };
  const backwards = edge === 'end';
  const [byte] = readRange(source, { offset: backwards ? endOf(range) - 1 : range.offset, byteCount: 1 });
  let byteCount = 0;
  for (const { bytes } of windows(source, range, { backwards })) {
    if (bytes[0] !== byte || !bytes.subarray(1).equals(bytes.subarray(0, -1))) {
      const differs = (other: number): boolean => other !== byte;
      byteCount += backwards ? bytes.length - 1 - lastIndexWhere(bytes, differs) : bytes.findIndex(differs);
      break;
    }
    byteCount += bytes.length;
  }
  return { byte, byteCount };
}

/** Space that was never written reads as zeros, or as 0xFF on erased flash memory. */
export function isBlankByte(byte: number): boolean {
  return byte === 0 || byte === 0xff;
}

export function isBlank(source: ByteSource, range: ByteRange): boolean {
  const { byte, byteCount } = runAt('start', source, range);
  return isBlankByte(byte) && byteCount === range.byteCount;
}
