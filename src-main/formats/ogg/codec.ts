import type { DecodedFormat } from '../decoded-audio';

export interface PacketDecoder {
  readonly format: DecodedFormat;
  /** Frames at the start that only warm the decoder up. */
  readonly skipFrames: number;
  /** One array per channel, in WAV's order. Null when a packet is corrupt. */
  decode(packets: Buffer[]): Float32Array[] | null | Promise<Float32Array[] | null>;
}

export interface OggCodec {
  /** How many packets come before the audio. */
  readonly headerCount: number;
  /** Null when the headers make no sense. */
  open(headers: Buffer[]): Promise<PacketDecoder | null>;
}

/** From three channels to eight: where Vorbis and Opus keep each of WAV's channels. */
const VORBIS_POSITIONS = [
  [0, 2, 1],
  [0, 1, 2, 3],
  [0, 2, 1, 3, 4],
  [0, 2, 1, 5, 3, 4],
  [0, 2, 1, 6, 5, 3, 4],
  [0, 2, 1, 7, 5, 6, 3, 4],
];

export function inWavOrder(channels: Float32Array[]): Float32Array[] {
  return VORBIS_POSITIONS[channels.length - 3]?.map((position) => channels[position]) ?? channels;
}
