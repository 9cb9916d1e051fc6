// Joins two MP3 streams that overlap, so that a decoder finds one stream, with no gap and no wasted packet.
import { parsePacketHeader, type PacketHeader } from './packet-header';
import { blockTypesOf, sideInfoOf } from './side-info';

/** An encoder's first packets lack the audio before them, and its last ones the audio after them. */
const EDGE_PACKETS = 4;

export interface Packet {
  readonly header: PacketHeader;
  readonly bytes: Buffer;
}

/** The packets of an encoder's output. They share its memory. */
export function packetsOf(stream: Uint8Array): Packet[] {
  const packets: Packet[] = [];
  for (let rest = Buffer.from(stream.buffer, stream.byteOffset, stream.length); rest.length > 0;) {
    const header = parsePacketHeader(rest);
    if (!header || header.byteCount > rest.length) throw new Error('LAME gave something that is not MP3');
    packets.push({ header, bytes: rest.subarray(0, header.byteCount) });
    rest = rest.subarray(header.byteCount);
  }
  return packets;
}

const borrowedBy = ({ bytes, header }: Packet): number => sideInfoOf(bytes, header).borrowedBytes;
const windowsOf = ({ bytes, header }: Packet): string => blockTypesOf(bytes, header).join();

/** The last `byteCount` bytes of the bit reservoir before packet `index`, in parts that share the packets' memory. */
function reservoirBefore(packets: readonly Packet[], index: number, byteCount: number): Buffer[] {
  const parts: Buffer[] = [];
  for (let left = byteCount; left > 0; left -= parts[0].length) {
    const { bytes, header } = packets[--index];
    parts.unshift(bytes.subarray(Math.max(sideInfoOf(bytes, header).shareOffset, bytes.length - left)));
  }
  return parts;
}

/**
 * Finds where `later` can take over from `earlier`, whose packet `offset` has the same audio as the first of `later`,
 * and which had audio for `overlap` packets from there. The result is an index in `later`, or null if there is none.
 *
 * The packets before that place must have the same window shapes, or the transforms' overlap would not cancel. And a
 * packet's data starts in the spare bytes of those before it, so `earlier` must have as many to spare. They are filled here.
 */
export function splice(
  earlier: readonly Packet[],
  later: readonly Packet[],
  { offset, overlap }: { readonly offset: number; readonly overlap: number },
): number | null {
  // The later encoder has settled best at the end of the overlap.
  for (let index = overlap - EDGE_PACKETS; index >= EDGE_PACKETS; index--) {
    const byteCount = borrowedBy(later[index]);
    if (byteCount > borrowedBy(earlier[offset + index])) continue;
    if (windowsOf(later[index - 1]) !== windowsOf(earlier[offset + index - 1])) continue;
    let borrowed = Buffer.concat(reservoirBefore(later, index, byteCount));
    for (const part of reservoirBefore(earlier, offset + index, byteCount)) {
      borrowed = borrowed.subarray(borrowed.copy(part));
    }
    return index;
  }
  return null;
}
