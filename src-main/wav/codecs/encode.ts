import type { Samples } from '../../core/audio';
import { encodePcm } from '../../kernels/pcm';
import { WavError } from '../error';
import { encodingLabel, isCompressed, sampleBytes, type WavFormat } from '../format';
import { compressionTable } from './g711';
import { swapSampleBytes } from './swap';

/** Adding and subtracting this rounds a double to the nearest integer, ties to even, far faster than Math.round. */
const ROUNDER = 1.5 * 2 ** 52;

/** Whether to add triangular noise of ±1 step before rounding to integer PCM: for all channels, or for each. */
export type DitherChoice = boolean | readonly boolean[];

/** Between -1 and 1, from a hash of the position alone. It is the noise that the SIMD kernel makes. */
function triangularNoise(position: number): number {
  let hash = Math.imul(position ^ (position >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  hash ^= hash >>> 16;
  return ((hash >> 16) + ((hash << 16) >> 16) + 1) * 2 ** -16;
}

/** Stores left-justified 32-bit integers in a container of `size` bytes. One byte is unsigned. */
function packIntegers(levels: Int32Array, size: number, bytes: Uint8Array): void {
  const count = levels.length;
  if (size === 1) {
    for (let index = 0; index < count; index++) bytes[index] = (levels[index] >> 24) + 128;
  } else if (size === 2) {
    const shorts = new Int16Array(bytes.buffer, 0, count);
    for (let index = 0; index < count; index++) shorts[index] = levels[index] >> 16;
  } else if (size === 4) {
    new Int32Array(bytes.buffer, 0, count).set(levels);
  } else {
    // The low bytes of a wider container are never written, so they stay zero.
    for (let index = 0, end = size; index < count; index++, end += size) {
      const level = levels[index];
      if (size > 3) bytes[end - 4] = level;
      bytes[end - 3] = level >> 8;
      bytes[end - 2] = level >> 16;
      bytes[end - 1] = level >> 24;
    }
  }
}

/** Turns samples into the bytes of one uncompressed format. */
export class SampleEncoder {
  /** Samples so far that were beyond full scale and had to be clamped. Float formats never clamp. */
  clippedSamples = 0;
  /** The place in the file of the next frame. Dither depends on this alone, so equal saves give equal bytes. */
  position = 0;
  private bytes = new Uint8Array(0);
  private levels = new Int32Array(0);

  constructor(private readonly format: WavFormat) {
    if (isCompressed(format) || format.lowAligned) {
      throw new WavError('cannot-write', `Riffle cannot write ${encodingLabel(format)}. Choose another encoding.`);
    }
  }

  /** Takes whole frames. The result lasts until the next call. */
  encode(samples: Samples, sampleCount: number, dither: DitherChoice = false): Uint8Array {
    const { codec, channelCount, bigEndian } = this.format;
    if (sampleCount > samples.length) throw new RangeError(`Cannot encode ${sampleCount} of ${samples.length} samples`);
    const size = sampleBytes(this.format);
    if (this.bytes.length < sampleCount * size) this.bytes = new Uint8Array(sampleCount * size);
    const bytes = this.bytes.subarray(0, sampleCount * size);
    const input = samples.subarray(0, sampleCount);
    if (codec === 'float') {
      new (size === 4 ? Float32Array : Float64Array)(bytes.buffer).set(input);
    } else if (codec === 'alaw' || codec === 'mulaw') {
      const table = compressionTable(codec);
      const levels = this.quantise(input, 16, []);
      for (let index = 0; index < sampleCount; index++) bytes[index] = table[(levels[index] >> 16) + 0x8000];
    } else {
      this.encodeIntegers(input, typeof dither === 'boolean' ? Array(channelCount).fill(dither) : dither, bytes);
    }
    if (bigEndian) swapSampleBytes(bytes, size);
    this.position += sampleCount / channelCount;
    return bytes;
  }

  private get firstSample(): number {
    return this.position * this.format.channelCount;
  }

  private encodeIntegers(samples: Samples, channels: readonly boolean[], bytes: Uint8Array): void {
    const { validBits } = this.format;
    const size = sampleBytes(this.format);
    if (samples instanceof Float32Array && (size === 2 || size === 3) && validBits === 8 * size) {
      this.clippedSamples += encodePcm(samples, size, bytes, { channels, seed: 0, firstSample: this.firstSample });
    } else if (validBits > 32) {
      this.encodeWide(samples, size);
    } else {
      packIntegers(this.quantise(samples, validBits, channels), size, bytes);
    }
  }

  /** Rounds and clamps to `bits`, left-justified in 32. NaN becomes 0. */
  private quantise(samples: Samples, bits: number, dithered: readonly boolean[]): Int32Array {
    if (this.levels.length < samples.length) this.levels = new Int32Array(samples.length);
    const levels = this.levels.subarray(0, samples.length);
    const { channelCount } = this.format;
    const firstSample = this.firstSample | 0;
    const scale = 2 ** (bits - 1);
    let clipped = 0;
    for (let channel = 0; channel < channelCount; channel++) {
      const dither = dithered[channel] === true;
      for (let index = channel; index < samples.length; index += channelCount) {
        const sample = samples[index];
        if (sample > 1 || sample < -1) clipped++;
        const level = sample * scale + (dither ? triangularNoise((firstSample + index) | 0) : 0) + ROUNDER - ROUNDER;
        levels[index] = (level >= scale ? scale - 1 : level < -scale ? -scale : level) << (32 - bits);
      }
    }
    this.clippedSamples += clipped;
    return levels;
  }

  /** Integers of 33 to 64 bits, whose steps are far too fine to need dither. */
  private encodeWide(samples: Samples, size: number): void {
    const { validBits } = this.format;
    const scale = 2 ** (validBits - 1);
    const highest = BigInt(scale) - 1n;
    const word = Buffer.alloc(8);
    for (let index = 0; index < samples.length; index++) {
      const sample = samples[index] || 0;
      if (sample > 1 || sample < -1) this.clippedSamples++;
      const level = BigInt(Math.round(Math.max(-1, Math.min(1, sample)) * scale));
      word.writeBigInt64LE((level > highest ? highest : level) << BigInt(64 - validBits));
      word.copy(this.bytes, index * size, 8 - size);
    }
  }
}
