import { isDeepStrictEqual } from 'node:util';
import type { ByteOrder } from '../byte-order';
import type { ByteRange, ByteSource } from '../bytes';
import { WavError } from '../error';
import type { WavFormat } from '../format';
import { impliedChannelMask } from '../speakers';
import { type ParsedFormat, parseFormat } from './parse-format';
import { probeAlignment } from './sample-alignment';

/** The fixed fields, and all that their 16-bit extension size can announce. */
export const MAX_FORMAT_BYTES = 18 + 0xffff;

/** A `fmt ` chunk. What it means can depend on the samples, so it is parsed once there are some. */
export class StoredFormat {
  private parsed: ParsedFormat | WavError | undefined;

  constructor(
    private readonly source: ByteSource,
    readonly body: Buffer,
    readonly order: ByteOrder,
    private readonly name: string,
  ) {}

  /** The first call decides, with its audio. */
  settle(audio: ByteRange): ParsedFormat | WavError {
    return (this.parsed ??= this.parse(audio));
  }

  /** The format that this audio would settle on, or null if Riffle cannot decode it. */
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

/** Whether audio in one format can go on in the other, although their `fmt ` chunks may be written differently. */
export function isSameFormat(one: WavFormat, other: WavFormat): boolean {
  const plain = (format: WavFormat): WavFormat => ({
    ...format,
    channelMask: format.channelMask || impliedChannelMask(format.channelCount),
    blockBytes: format.codec === 'mp3' ? 0 : format.blockBytes,
  });
  return one === other || isDeepStrictEqual(plain(one), plain(other));
}
