import iconv from 'iconv-lite';

interface DecodedText {
  readonly text: string;
  /** Nothing in the file says what its code page is, and it is not UTF-8. */
  readonly guessed: boolean;
}

const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** Goes by the byte-order mark, else by the zeros of UTF-16, else tries UTF-8, and last Windows-1252. */
export function decodeText(bytes: Buffer): DecodedText {
  const start = bytes.toString('hex', 0, 4);
  const wide = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? unmarkedUtf16(bytes);
  if (wide) return { text: iconv.decode(bytes, wide), guessed: false };

  const body = bytes.subarray(start.startsWith('efbbbf') ? 3 : 0);
  const text = body.toString('utf8');
  if (Buffer.from(text).equals(body)) return { text, guessed: false };
  return { text: body.toString('latin1').replace(/[\x80-\xff]+/g, decodeRun), guessed: true };
}

/** Each run of bytes outside ASCII is judged alone, so one stray byte does not spoil a UTF-8 file. */
function decodeRun(run: string): string {
  const bytes = Buffer.from(run, 'latin1');
  const text = bytes.toString('utf8');
  return text.includes('\ufffd') ? iconv.decode(bytes, 'windows-1252') : text;
}

/** Every line holds digits, and in UTF-16 each of those has a zero for its high byte. */
function unmarkedUtf16(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (Math.abs(zeros[0] - zeros[1]) <= sample.length / 20) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}
