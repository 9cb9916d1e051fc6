import { memorySource } from '../../wav/bytes';
import { unwatched } from '../../core/task';
import { CompressedInput } from '../compressed-input';
import { findPacket, packetIn, type Packet } from './packet';
import type { StreamInfo } from './stream-info';

/** A stretch of a FLAC stream that may start and end anywhere. */
export interface FlacStretch {
  readonly bytes: Uint8Array;
  /** Where `bytes` start in the file. */
  readonly offset: number;
  /** Packets that start before this offset belong to the stretch. `bytes` go on a little, to hold the last of them. */
  readonly end: number;
  readonly info: StreamInfo | null;
  /** Shared memory for the samples. */
  readonly target: Uint8Array;
}

/** Decodes the first unbroken run of packets in a stretch, or as much of it as `target` can hold. */
export function decodeFlacStretch({ bytes, offset, end, info, target }: FlacStretch): Packet[] {
  const input = new CompressedInput(memorySource(bytes), '', unwatched);
  const packets: Packet[] = [];
  let filled = 0;
  for (let packet = findPacket(input, 0, bytes.length, info); packet && offset + packet.offset < end;) {
    const packed = target.subarray(filled, (filled += packet.packed.length));
    if (filled > target.length) break;
    packed.set(packet.packed);
    packets.push({ ...packet, offset: offset + packet.offset, packed });
    packet = packetIn(bytes, packet.offset + packet.byteCount, info);
  }
  return packets;
}
