import { MPEGDecoder } from 'mpg123-decoder';
import { shapeOf, type AudioReader, type AudioShape } from '../../core/audio';
import type { CompressedInput } from '../compressed-input';
import { interleave } from '../decoded-audio';
import { afterLeadingTags, beforeTrailingTags } from '../tags/tag-bounds';
import { paddingOf, parseInfoTag } from './info-tag';
import { findPackets, parsePacketHeader, sameFormat, type PacketHeader } from './packet-header';
import { silentPacket } from './packet-mender';

/** A packet's data can start this far back in the packets before it. */
const RESERVOIR_BYTES = 511;
/** A packet's audio overlaps that of the two granules before it. */
const OVERLAP_FRAMES = 1152;

export interface Mp3SeekInfo extends AudioShape {
  readonly kind: 'mp3';
  /** The header of the first packet. */
  readonly format: PacketHeader;
  /** Where each packet of audio starts, and then where the last one ends. It is in shared memory. */
  readonly offsets: Float64Array;
  /** The decoded frames before the audio starts. */
  readonly skipFrames: number;
}

/** Lists the packets. It gives null for all but one unbroken run of them, give or take some bytes at the end. */
export function mp3SeekInfo(input: CompressedInput): Mp3SeekInfo | null {
  const [start, end] = [afterLeadingTags(input), beforeTrailingTags(input)];
  const first = findPackets(input, start, end, end);
  const format = first === null ? null : parsePacketHeader(input.read(first, 4));
  if (first === null || !format) return null;
  const tag = parseInfoTag(input.read(first, format.byteCount), format);
  const starts = [tag ? first + format.byteCount : first];
  let position = starts[0];
  for (let header; (header = parsePacketHeader(input.read(position, 4))) && sameFormat(header, format);) {
    if (position + header.byteCount > end) break;
    starts.push((position += header.byteCount));
  }
  if (findPackets(input, position + 1, end, end) !== null) return null;
  const offsets = new Float64Array(new SharedArrayBuffer(starts.length * Float64Array.BYTES_PER_ELEMENT));
  offsets.set(starts);
  const { leadingFrames, trailingFrames } = paddingOf(tag);
  const frameCount = (starts.length - 1) * format.frameCount - leadingFrames - trailingFrames;
  return { ...shapeOf({ ...format, frameCount }), kind: 'mp3', format, offsets, skipFrames: leadingFrames };
}

/** This thread's decoder. Each read first gives it the packets that set its state, so it serves every read. */
let shared: { readonly format: PacketHeader; readonly decoder: MPEGDecoder } | undefined;

export async function mp3Reader(input: CompressedInput, seekInfo: Mp3SeekInfo): Promise<AudioReader> {
  const { format, offsets, skipFrames, channelCount } = seekInfo;
  if (!shared || !sameFormat(shared.format, format)) {
    shared = { format, decoder: new MPEGDecoder({ enableGapless: false }) };
  }
  const { decoder } = shared;
  await decoder.ready;

  /** The first packet that a decoder needs, for the audio from a decoded frame on. */
  function firstNeeded(frame: number): number {
    let index = Math.max(0, Math.floor((frame - OVERLAP_FRAMES) / format.frameCount));
    for (let byteCount = 0; index > 0 && byteCount < RESERVOIR_BYTES; index--) {
      // A header, its checksum and the side information are no part of the reservoir.
      byteCount += offsets[index] - offsets[index - 1] - format.tagOffset - 2;
    }
    return index;
  }

  return {
    ...shapeOf(seekInfo),
    read(startFrame, frameCount, target) {
      const start = startFrame + skipFrames;
      const endPacket = Math.ceil((start + frameCount) / format.frameCount);
      const offset = offsets[firstNeeded(start)];
      const packets = input.read(offset, offsets[endPacket] - offset);
      // Nothing comes before the first packet, so silence clears what the last read left in the decoder.
      const silence =
        offset === offsets[0] ? Array<Buffer>(2).fill(silentPacket(packets, parsePacketHeader(packets) ?? format)) : [];
      const { channelData, samplesDecoded } = decoder.decode(Buffer.concat([...silence, packets]));
      const from = samplesDecoded - (endPacket * format.frameCount - start);
      if (from < 0) target.fill(0, 0, frameCount * channelCount);
      else target.set(interleave(channelData.slice(0, channelCount), from, from + frameCount));
    },
  };
}
