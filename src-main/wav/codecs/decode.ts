import type { Samples } from '../../core/audio';
import { decodePcm } from '../../kernels/pcm';
import { sampleBytes, type WavFormat } from '../format';
import { EXPANSIONS } from './g711';

/** Turns `count` little-endian samples into the start of `target`. Returns whether any was NaN or infinite. */
export type SampleDecoder = (bytes: DataView, count: number, target: Samples) => boolean;

function tableDecoder(levels: ArrayLike<number>): SampleDecoder {
  return (bytes, count, target) => {
    for (let index = 0; index < count; index++) target[index] = levels[bytes.getUint8(index)] / 0x8000;
    return false;
  };
}

const UNSIGNED_LEVELS = Int16Array.from({ length: 256 }, (_, code) => (code - 128) << 8);

function kernelDecoder(size: 2 | 3): SampleDecoder {
  return (bytes, count, target) => {
    decodePcm(new Uint8Array(bytes.buffer, bytes.byteOffset, count * size), size, target);
    return false;
  };
}

const decodeS32: SampleDecoder = (bytes, count, target) => {
  for (let index = 0; index < count; index++) target[index] = bytes.getInt32(4 * index, true) * 2 ** -31;
  return false;
};

/** Any other integer: `usedBytes` at the low end of each `containerBytes`. */
function integerDecoder(containerBytes: number, usedBytes: number): SampleDecoder {
  const scale = 2 ** (1 - 8 * usedBytes);
  return (bytes, count, target) => {
    for (let index = 0; index < count; index++) {
      const first = index * containerBytes;
      let value = bytes.getInt8(first + usedBytes - 1);
      for (let place = usedBytes - 2; place >= 0; place--) value = value * 256 + bytes.getUint8(first + place);
      target[index] = value * scale;
    }
    return false;
  };
}

/** The exponent of NaN and of infinity. */
const F32_NOT_FINITE = 0x7f80_0000;

const decodeF32: SampleDecoder = (bytes, count, target) => {
  target.set(new Float32Array(bytes.buffer, bytes.byteOffset, count));
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, count);
  let metNonFinite = false;
  for (let index = 0; index < count; index++) {
    if ((words[index] & F32_NOT_FINITE) !== F32_NOT_FINITE) continue;
    target[index] = 0;
    metNonFinite = true;
  }
  return metNonFinite;
};

const decodeF64: SampleDecoder = (bytes, count, target) => {
  let metNonFinite = false;
  for (let index = 0; index < count; index++) {
    // Tested after storing, because a finite double can overflow a Float32Array.
    target[index] = bytes.getFloat64(8 * index, true);
    if (target[index] - target[index] === 0) continue;
    target[index] = 0;
    metNonFinite = true;
  }
  return metNonFinite;
};

/** Spare low bits are decoded with the rest, as other readers do. */
export function sampleDecoder(format: WavFormat): SampleDecoder {
  const { codec } = format;
  const size = sampleBytes(format);
  if (codec === 'alaw' || codec === 'mulaw') return tableDecoder(EXPANSIONS[codec]);
  if (codec === 'float') return size === 4 ? decodeF32 : decodeF64;
  if (format.lowAligned) return integerDecoder(size, Math.ceil(format.validBits / 8));
  if (size === 1) return tableDecoder(UNSIGNED_LEVELS);
  if (size === 2 || size === 3) return kernelDecoder(size);
  return size === 4 ? decodeS32 : integerDecoder(size, size);
}
