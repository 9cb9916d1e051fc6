import { decodeSubframes, type DecodedSubframes, type SubframeLayout } from '../../kernels/flac-decode';
import type { CompressedInput } from '../compressed-input';
import { syncOffsets } from '../salvage/search';
import type { StreamInfo } from './stream-info';

/** The header of one packet. FLAC calls that a frame, but here a frame is one sample of each channel. */
export interface PacketHeader extends SubframeLayout {
  readonly sampleRate: number;
  /** The packet's place in the stream: a count of packets, or of frames when packets vary in length. */
  readonly number: number;
  readonly countsFrames: boolean;
}

export interface Packet extends DecodedSubframes {
  readonly header: PacketHeader;
  readonly offset: number;
}

const MAX_HEADER_BYTES = 16;
/** Twice the largest packet of uncompressed samples. */
const MAX_PACKET_BYTES = 1 << 22;

/** By their codes in the header. Code 0 means "as in STREAMINFO", and the last rates follow the header's number. */
const SAMPLE_RATES = [0, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000];
const BITS = [0, 8, 12, 0, 16, 20, 24, 32];

function crc8(bytes: Iterable<number>): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x80 ? 0x07 : 0)) & 0xff;
  }
  return crc;
}

export function hasSyncCode(bytes: Uint8Array): boolean {
  return bytes[0] === 0xff && (bytes[1] & 0xfe) === 0xf8;
}

/** RFC 9639, section 9.1. Null unless the bytes start with a whole header that matches its checksum. */
export function parsePacketHeader(bytes: Uint8Array, info: StreamInfo | null): PacketHeader | null {
  if (!hasSyncCode(bytes) || bytes.length < 6) return null;
  const [sizeCode, rateCode, channelCode, bitsCode] = [
    bytes[2] >> 4,
    bytes[2] & 15,
    bytes[3] >> 4,
    (bytes[3] >> 1) & 7,
  ];
  // The number is coded like a UTF-8 character: the leading ones of its first byte count its bytes.
  const leadingOnes = Math.clz32(~bytes[4] << 24);
  if (sizeCode === 0 || rateCode === 15 || channelCode > 10 || leadingOnes === 1 || leadingOnes > 7) return null;
  let position = 5;
  let number = bytes[4] & (0x7f >> leadingOnes);
  while (position < 4 + leadingOnes) number = number * 64 + (bytes[position++] & 0x3f);

  const next = (byteCount: number): number => (byteCount === 2 ? bytes[position++] << 8 : 0) | bytes[position++];
  const frameCount =
    sizeCode === 1 ? 192 : sizeCode <= 5 ? 144 << sizeCode : sizeCode <= 7 ? next(sizeCode - 5) + 1 : 1 << sizeCode;
  const statedRate =
    SAMPLE_RATES[rateCode] ?? (rateCode === 12 ? next(1) * 1000 : next(2) * (rateCode === 14 ? 10 : 1));
  const sampleRate = rateCode === 0 ? info?.sampleRate : statedRate;
  const bits = bitsCode === 0 ? info?.bits : BITS[bitsCode];
  if (!sampleRate || !bits || crc8(bytes.subarray(0, position)) !== bytes[position]) return null;
  const channelCount = channelCode < 8 ? channelCode + 1 : 2;
  const countsFrames = (bytes[1] & 1) === 1;
  return { headerBytes: position + 1, frameCount, channelCount, channelCode, bits, sampleRate, number, countsFrames };
}

/** A number coded like a UTF-8 character, in up to seven bytes. */
function codedNumber(number: number): number[] {
  if (number < 0x80) return [number];
  const tail: number[] = [];
  for (; number >= 0x40 >> tail.length; number = Math.floor(number / 64)) tail.unshift(0x80 | (number % 64));
  return [((0xff80 >> tail.length) & 0xff) | number, ...tail];
}

/** The header of a packet in a stream whose packets, but for the last, have one length. */
export function packetHeaderBytes(header: Omit<PacketHeader, 'headerBytes' | 'countsFrames'>): number[] {
  const { frameCount, sampleRate, channelCode, bits, number } = header;
  const twoBytes = (value: number): number[] => [value >> 8, value & 0xff];
  const power = Math.log2(frameCount);
  const [sizeCode, ...size] = Number.isInteger(power) && power >= 8 ? [power] : [7, ...twoBytes(frameCount - 1)];
  const unlisted = sampleRate > 0xffff ? [14, ...twoBytes(sampleRate / 10)] : [13, ...twoBytes(sampleRate)];
  const [rateCode, ...rate] = SAMPLE_RATES.includes(sampleRate) ? [SAMPLE_RATES.indexOf(sampleRate)] : unlisted;
  const codes = [(sizeCode << 4) | rateCode, (channelCode << 4) | (BITS.indexOf(bits) << 1)];
  const bytes = [0xff, 0xf8, ...codes, ...codedNumber(number), ...size, ...rate];
  return [...bytes, crc8(bytes)];
}

/** A packet does not state its size. It is rarely larger than its samples would be uncompressed. */
function likelyMostBytes({ frameCount, channelCount, bits }: PacketHeader): number {
  return Math.ceil((frameCount * channelCount * (bits + 1)) / 8) + 64;
}

/** As `readPacket`, for bytes that are in memory. It passes over a packet of an unlikely size. */
export function packetIn(bytes: Uint8Array, offset: number, info: StreamInfo | null): Packet | null {
  const header = parsePacketHeader(bytes.subarray(offset, offset + MAX_HEADER_BYTES), info);
  if (!header) return null;
  const decoded = decodeSubframes(bytes.subarray(offset, offset + likelyMostBytes(header)), header);
  return typeof decoded === 'string' ? null : { ...decoded, header, offset };
}

/** The packet at `offset`, if it is whole before `end` and matches its checksums. */
export function readPacket(
  input: CompressedInput,
  offset: number,
  end: number,
  info: StreamInfo | null,
): Packet | null {
  const header = parsePacketHeader(input.read(offset, Math.min(MAX_HEADER_BYTES, end - offset)), info);
  if (!header) return null;
  for (let byteCount = likelyMostBytes(header); ; byteCount = Math.min(byteCount * 4, MAX_PACKET_BYTES)) {
    const decoded = decodeSubframes(input.read(offset, Math.min(byteCount, end - offset)), header);
    if (typeof decoded !== 'string') return { ...decoded, header, offset };
    if (decoded === 'corrupt' || byteCount >= Math.min(end - offset, MAX_PACKET_BYTES)) return null;
  }
}

/** The first sound packet from `from` up to `end`. */
export function findPacket(input: CompressedInput, from: number, end: number, info: StreamInfo | null): Packet | null {
  for (const offset of syncOffsets(input, from, end)) {
    const packet = readPacket(input, offset, end, info);
    if (packet) return packet;
  }
  return null;
}
