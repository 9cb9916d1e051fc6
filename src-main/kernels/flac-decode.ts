import type { Samples } from '../core/audio';
import { borrowMachine } from './machine';
import { decodePcm } from './pcm';

const CORRUPT = -1;
const WEIGHT_BYTES = 256;

/** What a FLAC packet's header says about its subframes. */
export interface SubframeLayout {
  readonly headerBytes: number;
  readonly frameCount: number;
  readonly channelCount: number;
  /** One less than the channel count, or 8 to 10 for the kinds of joint stereo. */
  readonly channelCode: number;
  readonly bits: number;
}

export interface DecodedSubframes {
  /** The size of the whole packet. */
  readonly byteCount: number;
  /** The samples as the integers that FLAC's MD5 covers. They are valid only until any kernel is next used. */
  readonly packed: Uint8Array;
}

/** Decodes the FLAC packet at the start of `bytes`, and checks its CRC. "cut" means that it needs more bytes. */
export function decodeSubframes(bytes: Uint8Array, layout: SubframeLayout): DecodedSubframes | 'corrupt' | 'cut' {
  const { headerBytes, frameCount, channelCount, channelCode, bits } = layout;
  const sampleCount = frameCount * channelCount;
  const { kernels, heap, areas } = borrowMachine(bytes.length, WEIGHT_BYTES, sampleCount * 8, sampleCount * 4);
  const [source, weights, planes, packed] = areas;
  new Uint8Array(heap, source).set(bytes);
  const result = kernels.decodeFlacPacket(
    source,
    bytes.length,
    headerBytes,
    frameCount,
    channelCode,
    bits,
    weights,
    planes,
  );
  if (result < 0) return result === CORRUPT ? 'corrupt' : 'cut';
  kernels.interleaveFlac(planes, frameCount, channelCount, bits, packed);
  return {
    byteCount: result,
    packed: new Uint8Array(heap, packed, sampleCount * Math.ceil(bits / 8)),
  };
}

/** Turns the `packed` integers of a packet into samples. It uses a kernel, so they may not be valid afterwards. */
export function unpackFlacSamples(packed: Uint8Array, bits: number): Samples {
  const size = Math.ceil(bits / 8);
  const samples = new (bits > 24 ? Float64Array : Float32Array)(packed.length / size);
  if (bits === 16 || bits === 24) {
    decodePcm(packed.slice(), bits === 16 ? 2 : 3, samples);
    return samples;
  }
  const scale = 2 ** (1 - bits);
  for (let index = 0, end = size; index < samples.length; index++, end += size) {
    let value = (packed[end - 1] << 24) >> 24;
    for (let at = end - 2; at >= end - size; at--) value = (value << 8) | packed[at];
    samples[index] = value * scale;
  }
  return samples;
}
