import type { PacketHeader } from './packet-header';
import { sideInfoOf } from './side-info';

/** A packet with this header and no sound, in any layer. */
export function silentPacket(packet: Buffer, { byteCount }: PacketHeader): Buffer {
  return Buffer.concat([packet.subarray(0, 4)], byteCount);
}

/** Mutes the granules whose data is known to be lost. A decoder would make noise of whatever stands in its place. */
export class PacketMender {
  /** How much of the end of the reservoir follows on from the last loss. */
  private soundBytes = Infinity;
  /** How much of it the last packet left for the next. */
  private spareBytes = 0;

  /** Says that packets were lost before the next one. */
  markLoss(): void {
    this.soundBytes = 0;
  }

  /** Whether the packet could come straight after the last one. */
  canFollow(packet: Buffer, header: PacketHeader): boolean {
    return header.layer !== 3 || sideInfoOf(packet, header).borrowedBytes <= this.spareBytes;
  }

  /** Takes each packet in turn, whole or cut short, and gives a whole one. */
  mend(bytes: Buffer, header: PacketHeader): Buffer {
    const isWhole = bytes.length === header.byteCount;
    if (header.layer !== 3) return isWhole ? bytes : silentPacket(bytes, header);
    const { shareOffset, borrowedBytes, granules } = sideInfoOf(bytes, header);
    const presentBytes = borrowedBytes + bytes.length - shareOffset;
    const lacksStart = borrowedBytes > this.soundBytes;
    this.spareBytes = presentBytes - Math.ceil(granules[granules.length - 1].dataEnd / 8);
    this.soundBytes = isWhole ? this.soundBytes + bytes.length - shareOffset : 0;
    if (isWhole && !lacksStart) return bytes;

    const packet = Buffer.concat([bytes], header.byteCount);
    for (const { start, end, dataEnd } of granules) {
      if (!lacksStart && dataEnd <= 8 * presentBytes) continue;
      for (let bit = start; bit < end; bit++) packet[bit >> 3] &= ~(0x80 >> (bit & 7));
    }
    return packet;
  }
}
