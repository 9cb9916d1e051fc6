import type { Samples } from '../core/audio';
import { borrowMachine } from './machine';

/** b0, b1, b2, a1 and a2, with a0 divided out. */
export type Biquad = readonly [number, number, number, number, number];

const PASS: Biquad = [1, 0, 0, 0, 0];
const BATCH_SAMPLES = 4096;
const STATE_BYTES = 96;

/** Biquads in series over every channel, in double precision. It remembers its state from one block to the next. */
export class BiquadCascade {
  private readonly coefficients: Float64Array;
  private readonly state: Uint8Array;

  constructor(
    sections: readonly Biquad[],
    private readonly channelCount: number,
  ) {
    // The kernel takes two sections and two channels at a time.
    this.coefficients = Float64Array.from([...sections, ...(sections.length % 2 ? [PASS] : [])].flat());
    this.state = new Uint8Array(Math.ceil(sections.length / 2) * Math.ceil(channelCount / 2) * STATE_BYTES);
  }

  /** `target` may be `source`. */
  process(source: Samples, target: Samples): void {
    const { channelCount } = this;
    const batchSamples = Math.ceil(BATCH_SAMPLES / channelCount) * channelCount;
    const { kernels, heap, areas } = borrowMachine(batchSamples * 8, this.coefficients.byteLength, this.state.length);
    const [samples, coefficients, states] = areas;
    new Float64Array(heap, coefficients).set(this.coefficients);
    new Uint8Array(heap, states).set(this.state);
    for (let done = 0; done < source.length; done += batchSamples) {
      const batch = new Float64Array(heap, samples, Math.min(batchSamples, source.length - done));
      batch.set(source.subarray(done, done + batch.length));
      let state = states;
      for (let offset = 0; offset < this.coefficients.byteLength; offset += 80) {
        for (let channel = 0; channel < channelCount; channel += 2, state += STATE_BYTES) {
          const paired = Number(channel + 1 < channelCount);
          kernels.biquadPair(
            samples + channel * 8,
            batch.length / channelCount,
            channelCount * 8,
            paired,
            coefficients + offset,
            state,
          );
        }
      }
      target.set(batch, done);
    }
    this.state.set(new Uint8Array(heap, states, this.state.length));
  }
}
