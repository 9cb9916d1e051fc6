import type { Samples } from '../../core/audio';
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

const decodeS16: SampleDecoder = (bytes, count, target) => {
  for (let index = 0; index < count; index++) target[index] = bytes.getInt16(2 * index, true) * 2 ** -15;
  return false;
};

const decodeS24: SampleDecoder = (bytes, count, target) => {
  for (let index = 0; index < count; index++) {
    target[index] = ((bytes.getInt8(3 * index + 2) << 16) | bytes.getUint16(3 * index, true)) * 2 ** -23;
  }
  return false;
};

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

const decodeF32: SampleDecoder = (bytes, count, target) => {
  let metNonFinite = false;
  for (let index = 0; index < count; index++) {
    const value = bytes.getFloat32(4 * index, true);
    const isFinite = value - value === 0;
    target[index] = isFinite ? value : 0;
    if (!isFinite) metNonFinite = true;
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
  return [decodeS16, decodeS24, decodeS32].at(size - 2) ?? integerDecoder(size, size);
}
