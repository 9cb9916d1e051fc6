import type { CompressedInput } from '../compressed-input';
import { id3v2ByteCount, ID3V1_BYTES } from '../tags/tag-bounds';
import { findPackets, parsePacketHeader, type PacketHeader } from './packet-header';

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

type StreamPart =
  | { readonly kind: 'packet'; readonly header: PacketHeader; readonly bytes: Buffer }
  /** Something else, with more packets after it. */
  | { readonly kind: 'gap' }
  /** The file ends inside a packet. */
  | { readonly kind: 'cut' }
  | { readonly kind: 'tail'; readonly byteCount: number };

/** Walks an MPEG audio stream. It steps over the tags between files that were joined, and reports all else. */
export function* streamParts(input: CompressedInput, { start, end }: ByteRange): Generator<StreamPart> {
  for (let position = start; position < end;) {
    const header = parsePacketHeader(input.read(position, 4));
    if (header && position + header.byteCount > end) return yield { kind: 'cut' };
    if (header) yield { kind: 'packet', header, bytes: input.read(position, header.byteCount) };
    const byteCount = header?.byteCount ?? tagByteCount(input, position);
    if (byteCount === 0) {
      const resumes = findPackets(input, position, end, end) !== null;
      return yield resumes ? { kind: 'gap' } : { kind: 'tail', byteCount: end - position };
    }
    position += byteCount;
  }
}

function tagByteCount(input: CompressedInput, position: number): number {
  if (input.has(position, 'TAG')) return ID3V1_BYTES;
  const ape = input.read(position, 32);
  return ape.length === 32 && input.has(position, 'APETAGEX')
    ? 32 + ape.readUInt32LE(12)
    : id3v2ByteCount(input, position);
}
