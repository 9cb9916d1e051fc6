import { SampleEncoder } from '../../wav/codecs/encode';
import { newFormat } from '../../wav/format';

/** Turns samples into the integers that libFLAC takes. Dither starts only once a sample does not fit exactly. */
export class Quantiser {
  hasRounded = false;
  private readonly encoder: SampleEncoder;

  constructor(
    private readonly bits: number,
    private readonly dither: boolean,
  ) {
    this.encoder = new SampleEncoder({ ...newFormat('s32', 1, 1), validBits: bits });
  }

  convert(samples: Float64Array, target: Int32Array): void {
    this.hasRounded ||= !fitsExactly(samples, this.bits);
    const bytes = this.encoder.encode(samples, samples.length, this.dither && this.hasRounded);
    const leftJustified = new Int32Array(bytes.buffer, bytes.byteOffset, samples.length);
    const shift = 32 - this.bits;
    for (let index = 0; index < samples.length; index++) target[index] = leftJustified[index] >> shift;
  }
}

function fitsExactly(samples: Float64Array, bits: number): boolean {
  const scale = 2 ** (bits - 1);
  for (let index = 0; index < samples.length; index++) if (!Number.isInteger(samples[index] * scale)) return false;
  return true;
}
