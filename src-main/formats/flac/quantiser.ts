import { SampleEncoder } from '../../wav/codecs/encode';
import { newFormat } from '../../wav/format';
import type { ExportSource } from '../encoder';

const BLOCK_FRAMES = 4096;

/** Turns samples into the packed integers that FLAC holds. Dither starts only once a sample does not fit exactly. */
export class Quantiser {
  hasRounded = false;
  private readonly encoder: SampleEncoder;
  private readonly block: Float64Array;

  constructor(
    private readonly source: ExportSource,
    private readonly bits: 16 | 24,
    private readonly dither: boolean,
  ) {
    this.encoder = new SampleEncoder(newFormat(`s${bits}`, 1, 1));
    this.block = new Float64Array(BLOCK_FRAMES * source.channelCount);
  }

  /** Fills `target` with the source's next frames. */
  readonly fillPcm = (target: Uint8Array): void => {
    const sampleBytes = this.bits / 8;
    for (let start = 0; start < target.length; start += this.block.length * sampleBytes) {
      const samples = this.block.subarray(0, (target.length - start) / sampleBytes);
      this.source.fill(samples);
      this.hasRounded ||= !fitsExactly(samples, this.bits);
      target.set(this.encoder.encode(samples, samples.length, this.dither && this.hasRounded), start);
    }
  };
}

function fitsExactly(samples: Float64Array, bits: number): boolean {
  const scale = 2 ** (bits - 1);
  for (let index = 0; index < samples.length; index++) if (!Number.isInteger(samples[index] * scale)) return false;
  return true;
}
