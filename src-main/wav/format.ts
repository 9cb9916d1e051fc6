export type Encoding = 'u8' | 's16' | 's24' | 's32' | 'f32' | 'f64' | 'alaw' | 'mulaw';

export type Codec = 'integer' | 'float' | 'alaw' | 'mulaw' | 'ms-adpcm' | 'ima-adpcm' | 'gsm' | 'mp3';

export interface WavFormat {
  readonly codec: Codec;
  readonly sampleRate: number;
  readonly channelCount: number;
  /** The bits of a stored sample that carry sound. 16 for compressed audio, which decodes to that. */
  readonly validBits: number;
  /** The size of a frame, or of a block of compressed audio. */
  readonly blockBytes: number;
  /** 1 unless the audio is compressed. */
  readonly framesPerBlock: number;
  readonly bigEndian: boolean;
  /** Samples fill the low bytes of their container, where the specification says the high ones. */
  readonly lowAligned: boolean;
  /** Null where the file does not say. */
  readonly channelMask: number | null;
  /** The channels are ambisonic B-format. */
  readonly ambisonic: boolean;
  /** The predictor pairs of MS ADPCM, one after another. */
  readonly coefficients?: readonly number[];
}

const ENCODINGS: Record<Encoding, readonly [codec: Codec, bits: number]> = {
  u8: ['integer', 8],
  s16: ['integer', 16],
  s24: ['integer', 24],
  s32: ['integer', 32],
  f32: ['float', 32],
  f64: ['float', 64],
  alaw: ['alaw', 8],
  mulaw: ['mulaw', 8],
};

export function newFormat(
  encoding: Encoding,
  sampleRate: number,
  channelCount: number,
  channelMask: number | null = null,
): WavFormat {
  const [codec, validBits] = ENCODINGS[encoding];
  return {
    codec,
    sampleRate,
    channelCount,
    validBits,
    blockBytes: (channelCount * validBits) / 8,
    framesPerBlock: 1,
    bigEndian: false,
    lowAligned: false,
    channelMask,
    ambisonic: false,
  };
}

/** Whether the codec is one that can be read but not written. */
export function isCompressed({ codec }: Pick<WavFormat, 'codec'>): boolean {
  return codec === 'ms-adpcm' || codec === 'ima-adpcm' || codec === 'gsm' || codec === 'mp3';
}

/** The size of one stored sample of uncompressed audio. */
export function sampleBytes(format: WavFormat): number {
  return format.blockBytes / format.channelCount;
}

/** The smallest named encoding that holds the format's samples. */
export function nearestEncoding({ codec, validBits }: WavFormat): Encoding {
  if (codec === 'alaw' || codec === 'mulaw') return codec;
  if (codec === 'float') return validBits === 32 ? 'f32' : 'f64';
  if (validBits > 32) return 'f64';
  if (validBits > 24) return 's32';
  if (validBits > 16) return 's24';
  return validBits > 8 ? 's16' : 'u8';
}

/** What edited audio of this format is saved as: the same, wherever that can be written. */
export function writableFormat(format: WavFormat): WavFormat {
  if (!isCompressed(format) && !format.lowAligned) return format;
  return newFormat(nearestEncoding(format), format.sampleRate, format.channelCount, format.channelMask);
}

/** Whether frames stored in one format can be copied, byte for byte, into a file of the other. */
export function sameSampleBytes(from: WavFormat, to: WavFormat): boolean {
  return (
    !isCompressed(from) &&
    from.codec === to.codec &&
    from.channelCount === to.channelCount &&
    from.blockBytes === to.blockBytes &&
    from.validBits <= to.validBits &&
    from.lowAligned === to.lowAligned &&
    (from.bigEndian === to.bigEndian || sampleBytes(from) === 1)
  );
}

/** The width of the narrowest integer that holds every value of the format. */
function depthBits({ codec, validBits }: WavFormat): number {
  if (codec === 'float' || codec === 'mp3') return Infinity;
  if (codec === 'alaw') return 13;
  return codec === 'mulaw' ? 14 : validBits;
}

/** Whether unchanged samples would be rounded on the way to an integer format, which is when dither is due. */
export function losesDepth(from: WavFormat, to: WavFormat): boolean {
  return to.codec === 'integer' && depthBits(from) > to.validBits;
}

const CODEC_LABELS: Record<Codec, string> = {
  integer: 'PCM',
  float: 'float',
  alaw: 'A-law',
  mulaw: 'mu-law',
  'ms-adpcm': 'MS ADPCM',
  'ima-adpcm': 'IMA ADPCM',
  gsm: 'GSM 6.10',
  mp3: 'MP3',
};

/** Such as "24-bit PCM", "20-bit PCM in 24 bits" or "IMA ADPCM". */
export function encodingLabel(format: WavFormat): string {
  const label = CODEC_LABELS[format.codec];
  if (format.codec !== 'integer' && format.codec !== 'float') return label;
  const storedBits = 8 * sampleBytes(format);
  return `${format.validBits}-bit ${label}${storedBits === format.validBits ? '' : ` in ${storedBits} bits`}`;
}
