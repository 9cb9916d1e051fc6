import type { Samples } from '../core/audio';
import { borrowMachine } from './machine';

const PIECE_SAMPLES = 4096;

/** Multiplies every sample in place. */
export function multiply(samples: Samples, factor: number): void {
  if (samples instanceof Float64Array) {
    for (let at = 0; at < samples.length; at++) samples[at] *= factor;
    return;
  }
  const { kernels, heap, areas } = borrowMachine(PIECE_SAMPLES * 4);
  for (let done = 0; done < samples.length; done += PIECE_SAMPLES) {
    const piece = new Float32Array(heap, areas[0], Math.min(PIECE_SAMPLES, samples.length - done));
    piece.set(samples.subarray(done, done + piece.length));
    kernels.multiply(areas[0], piece.length, factor);
    samples.set(piece, done);
  }
}
