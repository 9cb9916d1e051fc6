import { isDeepStrictEqual } from 'node:util';
import type { ByteOrder } from '../byte-order';
import type { ByteRange, ByteSource } from '../bytes';
import { WavError } from '../error';
import type { WavFormat } from '../format';
import { impliedChannelMask } from '../speakers';
import { type ParsedFormat, parseFormat } from './parse-format';
import { probeAlignment } from './sample-alignment';

/** The largest `fmt ` chunk: 18 bytes of fixed fields, and the most that the 16-bit extension size can declare. */
export const MAX_FORMAT_BYTES = 18 + 0xffff;

/**
 * A `fmt ` chunk that is parsed only once its audio is found, because the sample alignment can depend on the samples.
 */
export class LazyFormat {
  private parsed: ParsedFormat | WavError | undefined;

  constructor(
    private readonly source: ByteSource,
    readonly body: Buffer,
    readonly order: ByteOrder,
    private readonly name: string,
  ) {}

  /** Parses the chunk using this audio. Later calls return the first result. */
  resolve(audio: ByteRange): ParsedFormat | WavError {
    return (this.parsed ??= this.parse(audio));
  }

  /** The format that `resolve` would give for this audio, without storing it. Null if Riffle cannot decode it. */
  guess(audio: ByteRange): WavFormat | null {
    const parsed = this.parsed ?? this.parse(audio);
    return parsed instanceof WavError ? null : parsed.format;
  }

  private parse(audio: ByteRange): ParsedFormat | WavError {
    const { source, body, order, name } = this;
    try {
      return parseFormat(body, { name, order, probe: (packing) => probeAlignment(source, audio, packing) });
    } catch (error) {
      if (error instanceof WavError) return error;
      throw error;
    }
  }
}

/** Whether audio in the two formats can be concatenated, even if their `fmt ` chunks are written differently. */
export function isSameFormat(one: WavFormat, other: WavFormat): boolean {
  const plain = (format: WavFormat): WavFormat => ({
    ...format,
    channelMask: format.channelMask || impliedChannelMask(format.channelCount),
    blockBytes: format.codec === 'mp3' ? 0 : format.blockBytes,
  });
  return one === other || isDeepStrictEqual(plain(one), plain(other));
}
