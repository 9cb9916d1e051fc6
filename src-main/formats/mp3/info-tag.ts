import { parsePacketHeader, type PacketHeader } from './packet-header';

/** What a silent first packet says about the rest: the Xing or Info tag, with LAME's extension, or Fraunhofer's VBRI. */
export interface InfoTag {
  /** Not counting the tag's own packet. 0 when it is not given. */
  readonly packetCount: number;
  /** Silent frames that the encoder put before and after the audio, and the CRC of the packets. */
  readonly lame?: { readonly delayFrames: number; readonly paddingFrames: number; readonly audioCrc: number };
}

/** The sizes of the optional packet count, byte count, seek table and quality. */
const XING_FIELD_BYTES = [4, 4, 100, 4];
const XING_BYTES = 120;
const LAME_BYTES = 36;
const VBRI_OFFSET = 36;
/** Every layer III decoder delays its output by this many frames. */
const DECODER_DELAY_FRAMES = 529;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xa001 : 0);
  return crc;
});

export function lameCrc(bytes: Uint8Array, previous: number): number {
  let crc = previous;
  for (let index = 0; index < bytes.length; index++) crc = (crc >> 8) ^ CRC_TABLE[(crc ^ bytes[index]) & 0xff];
  return crc;
}

/** The decoded frames before and after the audio. Only LAME's tag says. */
export function paddingOf(tag: InfoTag | null): { leadingFrames: number; trailingFrames: number } {
  if (!tag?.lame) return { leadingFrames: 0, trailingFrames: 0 };
  return {
    leadingFrames: tag.lame.delayFrames + DECODER_DELAY_FRAMES,
    trailingFrames: Math.max(0, tag.lame.paddingFrames - DECODER_DELAY_FRAMES),
  };
}

export function parseInfoTag(packet: Buffer, { layer, tagOffset }: PacketHeader): InfoTag | null {
  if (layer !== 3) return null;
  const textAt = (offset: number): string => packet.toString('latin1', offset, offset + 4);
  if (textAt(VBRI_OFFSET) === 'VBRI' && packet.length >= VBRI_OFFSET + 18) {
    return { packetCount: packet.readUInt32BE(VBRI_OFFSET + 14) };
  }
  if (!['Xing', 'Info'].includes(textAt(tagOffset)) || packet.length < tagOffset + 12) return null;

  const flags = packet[tagOffset + 7];
  const packetCount = flags & 1 ? packet.readUInt32BE(tagOffset + 8) : 0;
  const lame = XING_FIELD_BYTES.reduce((offset, size, bit) => offset + (flags & (1 << bit) ? size : 0), tagOffset + 8);
  if (packet.length < lame + LAME_BYTES || !/^(?:LAME|Lav[cf]|L3\.9|GOGO)/.test(textAt(lame))) return { packetCount };
  const gaps = packet.readUIntBE(lame + 21, 3);
  const audioCrc = packet.readUInt16BE(lame + 32);
  return { packetCount, lame: { delayFrames: gaps >> 12, paddingFrames: gaps & 0xfff, audioCrc } };
}

/** An empty packet in the format of `firstHeader`, with its bit rate raised if that leaves no room for the tag. */
export function blankInfoPacket(firstHeader: Uint8Array): { packet: Buffer; header: PacketHeader } {
  const bytes = Buffer.from(firstHeader.subarray(0, 4));
  for (;;) {
    const header = parsePacketHeader(bytes);
    if (!header) throw new Error('LAME gave something that is not MP3');
    if (header.byteCount >= header.tagOffset + XING_BYTES + LAME_BYTES) {
      return { packet: Buffer.concat([bytes], header.byteCount), header };
    }
    bytes[2] += 0x10;
  }
}

/** Fills in the tag for constant-rate audio of `audioBytes`. */
export function writeInfoTag(packet: Buffer, tagOffset: number, tag: Required<InfoTag>, audioBytes: number): void {
  const byteCount = Math.min(packet.length + audioBytes, 0xffffffff);
  packet.write('Info\0\0\0\x0f', tagOffset, 'latin1');
  packet.writeUInt32BE(tag.packetCount, tagOffset + 8);
  packet.writeUInt32BE(byteCount, tagOffset + 12);
  for (let percent = 0; percent < 100; percent++) packet[tagOffset + 16 + percent] = (percent * 256) / 100;

  const lame = tagOffset + XING_BYTES;
  const constantRate = 1;
  packet.write('LAME3.100', lame, 'latin1');
  packet[lame + 9] = constantRate;
  packet.writeUIntBE((tag.lame.delayFrames << 12) | tag.lame.paddingFrames, lame + 21, 3);
  packet.writeUInt32BE(byteCount, lame + 28);
  packet.writeUInt16BE(tag.lame.audioCrc, lame + 32);
  packet.writeUInt16BE(lameCrc(packet.subarray(0, lame + 34), 0), lame + 34);
}
