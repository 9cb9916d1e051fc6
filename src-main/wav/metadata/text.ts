import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

/** Text up to the first NUL: UTF-8 where it is valid, else Windows-1252. */
export function decodeText(bytes: Buffer): string {
  const end = bytes.indexOf(0);
  const text = end < 0 ? bytes : bytes.subarray(0, end);
  return isUtf8(text) ? text.toString('utf8').replace(/^\uFEFF/, '') : iconv.decode(text, 'windows-1252');
}

/** UTF-8 and a closing NUL. A NUL inside would end the text early, so it is left out. */
export function encodeText(text: string): Buffer {
  return Buffer.from(`${text.replaceAll('\0', '')}\0`);
}

/** Fills a field of fixed size. Text that is too long is cut between characters. */
export function writeFixedText(field: Buffer, text: string): void {
  field.fill(0).write(text.replaceAll('\0', ''));
}
