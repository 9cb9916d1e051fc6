import type { Samples } from '../core/audio';
import { borrowMachine } from './machine';

const BATCH_SAMPLES = 4096;

/** Multiplies every sample in place. */
export function multiply(samples: Samples, factor: number): void {
  if (samples instanceof Float64Array) {
    for (let at = 0; at < samples.length; at++) samples[at] *= factor;
    return;
  }
  const { kernels, heap, areas } = borrowMachine(BATCH_SAMPLES * 4);
  for (let done = 0; done < samples.length; done += BATCH_SAMPLES) {
    const batch = new Float32Array(heap, areas[0], Math.min(BATCH_SAMPLES, samples.length - done));
    batch.set(samples.subarray(done, done + batch.length));
    kernels.multiply(areas[0], batch.length, factor);
    samples.set(batch, done);
  }
}
