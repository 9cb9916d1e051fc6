import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

/** Text from `start` up to the first NUL: UTF-8 where it is valid, else Windows-1252. */
export function decodeText(bytes: Buffer, start = 0): string {
  let end = start;
  while (end < bytes.length && bytes[end] !== 0) end++;
  const text = bytes.toString('utf8', start, end);
  // The replacement character is a cheap first sign of bad UTF-8.
  if (text.includes('\uFFFD') && !isUtf8(bytes.subarray(start, end))) {
    return iconv.decode(bytes.subarray(start, end), 'windows-1252');
  }
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}

/** UTF-8 and a closing NUL. A NUL inside would end the text early, so it is left out. */
export function encodeText(text: string): Buffer {
  return Buffer.from(`${text.replaceAll('\0', '')}\0`);
}

/** Fills a field of fixed size. Text that is too long is cut between characters. */
export function writeFixedText(field: Buffer, text: string): void {
  field.fill(0).write(text.replaceAll('\0', ''));
}
