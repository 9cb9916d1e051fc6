import type { PacketHeader } from './packet-header';

/**
 * A layer III packet has side information, then a share of the "bit reservoir". Its own audio data may start up to 511
 * bytes back, in the shares of earlier packets, and holds one or two granules.
 */
interface SideInfo {
  /** Where the packet's share of the reservoir starts. */
  readonly shareOffset: number;
  readonly borrowedBytes: number;
  /** For each granule, where its side information is in the packet, and where its audio data ends. All are in bits. */
  readonly granules: readonly { readonly start: number; readonly end: number; readonly dataEnd: number }[];
}

function readBits(bytes: Uint8Array, start: number, count: number): number {
  const at = start >> 3;
  return (
    (((bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2]) >> (24 - (start & 7) - count)) & ((1 << count) - 1)
  );
}

export function sideInfoOf(packet: Buffer, { frameCount, channelCount, tagOffset }: PacketHeader): SideInfo {
  const crcBytes = packet[1] & 1 ? 0 : 2;
  const isMpeg1 = frameCount === 1152;
  const [granuleCount, channelBits] = isMpeg1 ? [2, 59] : [1, 63];
  // The granules end the side information, and each channel's entry starts with the size of its data.
  const shareOffset = tagOffset + crcBytes;
  let dataEnd = 0;
  const granules = Array.from({ length: granuleCount }, (_, index) => {
    const start = 8 * shareOffset - (granuleCount - index) * channelCount * channelBits;
    for (let channel = 0; channel < channelCount; channel++)
      dataEnd += readBits(packet, start + channel * channelBits, 12);
    return { start, end: start + channelCount * channelBits, dataEnd };
  });
  return { shareOffset, borrowedBytes: readBits(packet, 8 * (4 + crcBytes), isMpeg1 ? 9 : 8), granules };
}

/** The window shape of each channel in each granule: 0 for the long one, 1 for start, 2 for short and 3 for stop. */
export function blockTypesOf(packet: Buffer, header: PacketHeader): number[] {
  // Before the flag come the size of the data, the count of big values, the gain and the scale factors' code.
  const flagOffset = 12 + 9 + 8 + (header.frameCount === 1152 ? 4 : 9);
  return sideInfoOf(packet, header).granules.flatMap(({ start, end }) =>
    Array.from({ length: header.channelCount }, (_, channel) => {
      const flag = start + (channel * (end - start)) / header.channelCount + flagOffset;
      return readBits(packet, flag, 1) ? readBits(packet, flag + 1, 2) : 0;
    }),
  );
}
