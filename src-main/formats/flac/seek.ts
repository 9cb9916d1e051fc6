import { shapeOf, type AudioReader, type AudioShape } from '../../core/audio';
import { unpackFlacSamples } from '../../kernels/flac-decode';
import type { CompressedInput } from '../compressed-input';
import { afterLeadingTags } from '../tags/tag-bounds';
import { readBlocks } from './metadata';
import { findPacket, readPacket, type Packet } from './packet';
import { parseStreamInfo, STREAM_INFO_BYTES, type StreamInfo } from './stream-info';

/** How far to look for a packet, so that a long stretch of damage does not hold up a read. */
const SEARCH_BYTES = 1 << 20;
/** Guessing by proportion finds a packet in a few steps. If it has not after these, the search halves its range. */
const PROPORTIONAL_STEPS = 8;

export interface FlacSeekInfo extends AudioShape {
  readonly kind: 'flac';
  readonly info: StreamInfo;
  readonly audioOffset: number;
  /** The length of the first packet. */
  readonly packetFrames: number;
}

export function flacSeekInfo(input: CompressedInput): FlacSeekInfo | null {
  const start = afterLeadingTags(input);
  const info = parseStreamInfo(input.read(start + 8, STREAM_INFO_BYTES));
  if (!info) return null;
  const first = readPacket(input, readBlocks(input, start + 4).end, input.size, info);
  if (first?.header.number !== 0) return null;
  return { ...shapeOf(info), kind: 'flac', info, audioOffset: first.offset, packetFrames: first.header.frameCount };
}

export function flacReader(input: CompressedInput, seekInfo: FlacSeekInfo): AudioReader {
  const { info, audioOffset, packetFrames, channelCount } = seekInfo;
  const frameOf = ({ header }: Packet): number => header.number * (header.countsFrames ? 1 : packetFrames);
  const packetFrom = (offset: number): Packet | null =>
    findPacket(input, offset, Math.min(input.size, offset + SEARCH_BYTES), info);

  /** The offset of a packet that starts at `frame` or shortly before it. */
  function offsetBefore(frame: number): number {
    let low = { offset: audioOffset, frame: 0 };
    let high = { offset: input.size, frame: info.frameCount };
    for (let step = 0; frame - low.frame > 3 * packetFrames && high.offset - low.offset > 1; step++) {
      const proportion = (frame - 2 * packetFrames - low.frame) / (high.frame - low.frame);
      const fraction = step < PROPORTIONAL_STEPS && proportion < 1 ? proportion : 0.5;
      const offset = low.offset + Math.max(1, Math.floor((high.offset - low.offset) * fraction));
      const packet = packetFrom(offset);
      if (packet && frameOf(packet) <= frame) low = { offset: packet.offset, frame: frameOf(packet) };
      else high = { offset, frame: packet ? frameOf(packet) : high.frame };
    }
    return low.offset;
  }

  return {
    ...shapeOf(seekInfo),
    read(startFrame, frameCount, target) {
      target.fill(0, 0, frameCount * channelCount);
      let previousFrame = -1;
      for (let packet = packetFrom(offsetBefore(startFrame)); packet;) {
        const { header, packed } = packet;
        const frame = frameOf(packet);
        if (frame <= previousFrame || header.channelCount !== channelCount) return;
        previousFrame = frame;
        const from = Math.max(frame, startFrame);
        const to = Math.min(frame + header.frameCount, startFrame + frameCount);
        if (from < to) {
          const frameBytes = packed.length / header.frameCount;
          const part = packed.subarray((from - frame) * frameBytes, (to - frame) * frameBytes);
          target.set(unpackFlacSamples(part, header.bits), (from - startFrame) * channelCount);
        }
        packet = to < startFrame + frameCount ? packetFrom(packet.offset + packet.byteCount) : null;
      }
    },
  };
}
