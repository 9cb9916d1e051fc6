/** The ways in which a sample can be stored. Without `be` at its end, an encoding is little-endian. */
export const RAW_ENCODINGS = {
  u8: { label: '8-bit unsigned', byteCount: 1 },
  s8: { label: '8-bit signed', byteCount: 1 },
  s16: { label: '16-bit', byteCount: 2 },
  s16be: { label: '16-bit, big-endian', byteCount: 2 },
  s24: { label: '24-bit', byteCount: 3 },
  s24be: { label: '24-bit, big-endian', byteCount: 3 },
  s32: { label: '32-bit', byteCount: 4 },
  s32be: { label: '32-bit, big-endian', byteCount: 4 },
  f32: { label: '32-bit float', byteCount: 4 },
  f32be: { label: '32-bit float, big-endian', byteCount: 4 },
  f64: { label: '64-bit float', byteCount: 8 },
  f64be: { label: '64-bit float, big-endian', byteCount: 8 },
  alaw: { label: 'A-law', byteCount: 1 },
  mulaw: { label: 'mu-law', byteCount: 1 },
} as const;

export type RawEncoding = keyof typeof RAW_ENCODINGS;

export const RAW_ENCODING_NAMES = Object.keys(RAW_ENCODINGS) as RawEncoding[];

/** The same as the limits on a WAV. */
export const MAX_RAW_RATE = 10_000_000;
export const MAX_RAW_CHANNELS = 1024;

/** How to read a file that has no header. */
export interface RawFormat {
  readonly encoding: RawEncoding;
  readonly sampleRate: number;
  readonly channelCount: number;
  /** The bytes before the audio. */
  readonly skipBytes: number;
}

export interface RawGuess {
  readonly format: RawFormat;
  /** False for text, compressed data and the like. `format` is then only a place to start from. */
  readonly looksLikeAudio: boolean;
  /** Samples do not show their rate. This is true if the file's name or the remains of its header gave it. */
  readonly isRateKnown: boolean;
}

/** Reads `ENCODING:RATE:CHANNELS[:SKIP]`, as in "s16:44100:2:44". A problem is a whole sentence. */
export function parseRawFormat(text: string): RawFormat | { readonly problem: string } {
  const parts = text.split(':').map((part) => part.trim());
  if (parts.length < 3 || parts.length > 4) {
    return { problem: 'Give the format as ENCODING:RATE:CHANNELS[:SKIP], such as s16:44100:2.' };
  }
  // ffmpeg and ALSA spell these "s16le", "S16_LE" and "MU_LAW".
  const name = parts[0].toLowerCase().replace(/[-_]|(?<=\d_?)le$/g, '');
  const encoding = RAW_ENCODING_NAMES.find((known) => known === (name === 'ulaw' ? 'mulaw' : name));
  if (!encoding) return { problem: `The encoding must be one of ${RAW_ENCODING_NAMES.join(', ')}.` };
  const [sampleRate, channelCount, skipBytes = 0] = parts.slice(1).map((part) => (/^\d+$/.test(part) ? +part : NaN));
  if (!(sampleRate >= 1 && sampleRate <= MAX_RAW_RATE)) {
    return { problem: `The rate must be a whole number of hertz, from 1 to ${MAX_RAW_RATE}.` };
  }
  if (!(channelCount >= 1 && channelCount <= MAX_RAW_CHANNELS)) {
    return { problem: `The number of channels must be from 1 to ${MAX_RAW_CHANNELS}.` };
  }
  if (!Number.isSafeInteger(skipBytes)) return { problem: 'The bytes to skip must be a whole number.' };
  return { encoding, sampleRate, channelCount, skipBytes };
}

/** The notation that `parseRawFormat` reads. */
export function printRawFormat({ encoding, sampleRate, channelCount, skipBytes }: RawFormat): string {
  return [encoding, sampleRate, channelCount, ...(skipBytes > 0 ? [skipBytes] : [])].join(':');
}
