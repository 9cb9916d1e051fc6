import type { Samples } from '../../core/audio';
import { WavError } from '../error';
import { encodingLabel, isCompressed, sampleBytes, type WavFormat } from '../format';
import { compressionTable } from './g711';
import { swapSampleBytes } from './swap';

/** Adding and subtracting this rounds a double to the nearest integer, ties to even, far faster than Math.round. */
const ROUNDER = 1.5 * 2 ** 52;

/** Stores left-justified 32-bit integers in a narrower or wider container. */
function packIntegers(levels: Int32Array, count: number, size: number, bytes: Uint8Array): void {
  const skipped = 4 - size;
  for (let index = 0, offset = 0; index < count; index++) {
    for (let place = skipped; place < 4; place++) bytes[offset++] = place < 0 ? 0 : levels[index] >> (8 * place);
  }
}

/** Turns samples into the bytes of one uncompressed format. */
export class SampleEncoder {
  /** Samples so far that were beyond full scale and had to be clamped. Float formats never clamp. */
  clippedSamples = 0;
  private bytes = new Uint8Array(0);
  private levels = new Int32Array(0);
  private noise: number;

  /** Encoders that work on parts of one file take different seeds, so that their dither does not repeat. */
  constructor(
    private readonly format: WavFormat,
    seed = 0,
  ) {
    if (isCompressed(format) || format.lowAligned) {
      throw new WavError('cannot-write', `Riffle cannot write ${encodingLabel(format)}. Choose another encoding.`);
    }
    this.noise = Math.imul(seed + 1, 0x9e3779b1) | 1;
  }

  /** The result lasts until the next call. `dither` adds triangular noise of ±1 step to integer PCM before rounding. */
  encode(samples: Samples, sampleCount: number, dither = false): Uint8Array {
    const { codec, validBits, bigEndian } = this.format;
    const size = sampleBytes(this.format);
    if (this.bytes.length < sampleCount * size) this.bytes = new Uint8Array(sampleCount * size);
    const bytes = this.bytes.subarray(0, sampleCount * size);
    if (codec === 'float') {
      new (size === 4 ? Float32Array : Float64Array)(bytes.buffer).set(samples.subarray(0, sampleCount));
    } else if (codec === 'alaw' || codec === 'mulaw') {
      const table = compressionTable(codec);
      const levels = this.quantise(samples, sampleCount, 16, false);
      for (let index = 0; index < sampleCount; index++) bytes[index] = table[(levels[index] >> 16) + 0x8000];
    } else if (validBits > 32) {
      this.encodeWide(samples, sampleCount, size);
    } else {
      packIntegers(this.quantise(samples, sampleCount, validBits, dither), sampleCount, size, bytes);
      if (size === 1) for (let index = 0; index < sampleCount; index++) bytes[index] ^= 0x80;
    }
    if (bigEndian) swapSampleBytes(bytes, size);
    return bytes;
  }

  /** Rounds and clamps to `bits`, left-justified in 32. NaN becomes 0. */
  private quantise(samples: Samples, count: number, bits: number, dither: boolean): Int32Array {
    if (this.levels.length < count) this.levels = new Int32Array(count);
    const { levels } = this;
    const scale = 2 ** (bits - 1);
    const noiseScale = dither ? 2 ** -16 : 0;
    let { noise } = this;
    let clipped = 0;
    for (let index = 0; index < count; index++) {
      const sample = samples[index];
      if (sample > 1 || sample < -1) clipped++;
      noise ^= noise << 13;
      noise ^= noise >>> 17;
      noise ^= noise << 5;
      const level = sample * scale + ((noise >>> 16) - (noise & 0xffff)) * noiseScale + ROUNDER - ROUNDER;
      levels[index] = (level >= scale ? scale - 1 : level < -scale ? -scale : level) << (32 - bits);
    }
    this.noise = noise;
    this.clippedSamples += clipped;
    return levels;
  }

  /** Integers of 33 to 64 bits, whose steps are far too fine to need dither. */
  private encodeWide(samples: Samples, count: number, size: number): void {
    const { validBits } = this.format;
    const scale = 2 ** (validBits - 1);
    const highest = BigInt(scale) - 1n;
    const word = Buffer.alloc(8);
    for (let index = 0; index < count; index++) {
      const sample = samples[index] || 0;
      if (sample > 1 || sample < -1) this.clippedSamples++;
      const level = BigInt(Math.round(Math.max(-1, Math.min(1, sample)) * scale));
      word.writeBigInt64LE((level > highest ? highest : level) << BigInt(64 - validBits));
      word.copy(this.bytes, index * size, 8 - size);
    }
  }
}
