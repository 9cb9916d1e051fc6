import { encodeFlacPacket } from '../../kernels/flac-encode';
import { packetHeaderBytes } from './packet';

export interface FlacSegment {
  /** Packed little-endian integers: whole packets of them, unless the audio ends here. */
  readonly pcm: Uint8Array;
  /** Shared memory for the packets. */
  readonly target: Uint8Array;
  readonly firstPacket: number;
  readonly packetFrames: number;
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly bits: 16 | 24;
}

/** Returns the size of each packet. */
export function encodeFlacSegment({ pcm, target, firstPacket, packetFrames, ...format }: FlacSegment): number[] {
  const frameBytes = (format.channelCount * format.bits) / 8;
  const packetSizes: number[] = [];
  for (let start = 0, filled = 0; start < pcm.length; start += packetFrames * frameBytes) {
    const part = pcm.subarray(start, start + packetFrames * frameBytes);
    const place = { number: firstPacket + packetSizes.length, frameCount: part.length / frameBytes };
    const packet = encodeFlacPacket(part, format, (channelCode) =>
      packetHeaderBytes({ ...format, ...place, channelCode }),
    );
    target.set(packet, filled);
    filled += packet.length;
    packetSizes.push(packet.length);
  }
  return packetSizes;
}
