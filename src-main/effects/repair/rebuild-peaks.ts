// Rebuilds the clipped samples of one window. It fits a model and interpolates in turn, as Janssen, Veldhuis and Vries
// described, and keeps each sample beyond the level at which it was clipped.
import { sineWindow } from '../sine-window';
import { fitModel } from './autoregression';
import type { ClipLevel } from './clip-levels';
import { affordableOrder, interpolate, slopesAt } from './interpolate';
import type { Patch } from './patched-reader';

const MODEL_SECONDS = 0.008;
const HIGHEST_ORDER = 384;
const ROUNDS = 4;
/** The multiplications that one solution may take, for each sample of the window. Heavy clipping gets a lower order. */
const WORK_PER_SAMPLE = 600;
/** A peak that only touches a level is not taken as clipped if the audio passes that level within this time. */
const NEIGHBOUR_SECONDS = 0.01;
const CERTAIN_RUN = 4;

/** The positions, in rising order, of the peaks that end inside the band of a level. */
export function findClipped(samples: Float64Array, levels: readonly ClipLevel[], sampleRate: number): number[] {
  const reach = Math.ceil(NEIGHBOUR_SECONDS * sampleRate);
  const clipped = new Set<number>();
  for (const { sign, low, high } of levels) {
    for (let start = 0, end = 0; start < samples.length; start = ++end) {
      while (end < samples.length && sign * samples[end] >= low) end++;
      if (end === start) continue;
      const margin = end - start < CERTAIN_RUN ? reach : 0;
      if (samples.subarray(Math.max(0, start - margin), end + margin).some((value) => sign * value > high)) continue;
      for (let at = start; at < end; at++) clipped.add(at);
    }
  }
  return [...clipped].sort((a, b) => a - b);
}

/**
 * What to add to the `clipped` samples, faded in and out so that windows which overlap by half can be summed. No sample
 * moves towards zero, or grows by more than the factor `mostRise`.
 */
export function rebuildPeaks(
  samples: Float64Array,
  clipped: readonly number[],
  sampleRate: number,
  mostRise: number,
): Patch {
  const wantedOrder = Math.min(HIGHEST_ORDER, Math.ceil(MODEL_SECONDS * sampleRate));
  const order = affordableOrder(clipped, wantedOrder, WORK_PER_SAMPLE * samples.length);
  const window = sineWindow(samples.length);
  // The silence after the window lets the filter ring out, so that the fit and the interpolation lower the same sum.
  const padded = new Float64Array(samples.length + order);
  const tapered = padded.subarray(0, samples.length);
  for (let at = 0; at < samples.length; at++) tapered[at] = samples[at] * window[at];
  const riseAt = (at: number): number => padded[at] / (samples[at] * window[at]);

  let held: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const model = fitModel(order, tapered);
    // A sample that is held at the clip level is let go once the model pulls it outwards.
    const slopes = slopesAt(padded, held, model);
    const staying = new Set(held.filter((at, index) => slopes[index] * samples[at] > 0));
    interpolate(
      padded,
      clipped.filter((at) => !staying.has(at)),
      model,
    );
    held = clipped.filter((at) => !(riseAt(at) > 1));
    for (const at of held) padded[at] = samples[at] * window[at];
  }
  const values = clipped.map((at) => samples[at] * (Math.min(mostRise, riseAt(at) || 1) - 1) * window[at] ** 2);
  return { positions: clipped, values };
}
