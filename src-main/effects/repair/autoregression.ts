// The autoregressive model, which predicts each sample as a weighted sum of those before it.
import { correlate } from '../../kernels/linear-algebra';
import { sineWindow } from '../sine-window';

/** White noise at this part of the power is assumed in every fit. It keeps the model of a pure tone well conditioned. */
const NOISE_FLOOR = 1e-10;

export interface Model {
  readonly order: number;
  /** The prediction-error filter, of `order + 1` taps. The first is 1. */
  readonly filter: Float64Array;
  /** The filter's autocorrelation, from lag `-order` to `order`. It says how errors in two samples bear on each other. */
  readonly coupling: Float64Array;
}

export function hannTapered(samples: Float64Array): Float64Array {
  const window = sineWindow(samples.length);
  const tapered = new Float64Array(samples.length);
  for (let at = 0; at < samples.length; at++) tapered[at] = samples[at] * window[at] * window[at];
  return tapered;
}

/** Fits one model to some stretches of audio, each of which must fade in and out. */
export function fitModel(order: number, ...stretches: Float64Array[]): Model {
  const autocorrelation = new Float64Array(order + 1);
  for (const stretch of stretches) {
    const part = correlate(stretch, stretch, 0, order + 1);
    for (let lag = 0; lag <= order; lag++) autocorrelation[lag] += part[lag];
  }
  const filter = levinsonDurbin(autocorrelation);
  return { order, filter, coupling: correlate(filter, filter, -order, 2 * order + 1) };
}

/** One step of Levinson's recursion, which takes `filter` to `order` in place. Returns the new prediction error. */
export function raiseOrder(filter: Float64Array, order: number, reflection: number, error: number): number {
  for (let low = 0, high = order; low <= high; low++, high--) {
    const early = filter[low];
    const late = filter[high];
    filter[low] = early + reflection * late;
    filter[high] = late + reflection * early;
  }
  return error * (1 - reflection * reflection);
}

function levinsonDurbin(autocorrelation: Float64Array): Float64Array {
  const filter = new Float64Array(autocorrelation.length);
  filter[0] = 1;
  let error = autocorrelation[0] * (1 + NOISE_FLOOR);
  for (let order = 1; order < filter.length; order++) {
    let sum = 0;
    for (let tap = 0; tap < order; tap++) sum += filter[tap] * autocorrelation[order - tap];
    const reflection = -sum / error;
    // Silence and overflow give NaN here. The filter so far is stable, and is kept.
    if (!(Math.abs(reflection) < 1)) break;
    error = raiseOrder(filter, order, reflection, error);
  }
  return filter;
}

/** By how much the model fails to predict each of `count` samples from `start`. */
export function residualOf(samples: Float64Array, model: Model, start = 0, count = samples.length): Float64Array {
  return correlate(samples, model.filter.slice().reverse(), start - model.order, count);
}

/** The sum of the squares of those samples from `start` to `end` that exist. */
export function energyOf(samples: Float64Array, start = 0, end = samples.length): number {
  let sum = 0;
  for (let at = Math.max(0, start), last = Math.min(end, samples.length); at < last; at++)
    sum += samples[at] * samples[at];
  return sum;
}
