// Fits the linear predictor of one FLAC subframe. Samples are whole numbers held in doubles.
import { correlate } from './linear-algebra';

/** The highest order that FLAC's streamable subset allows at every sample rate. */
export const MAX_ORDER: u32 = 12;

/** Sets the first `MAX_ORDER + 1` of `lags`. `work` must have room for 16 more samples than the plane has. */
function autocorrelate(plane: usize, frameCount: u32, window: usize, work: usize, lags: usize): void {
  for (let at: usize = 0; at < frameCount * 8; at += 16) {
    v128.store(work + at, f64x2.mul(v128.load(plane + at), v128.load(window + at)));
  }
  memory.fill(work + frameCount * 8, 0, 128);
  correlate(work, work, frameCount, lags, MAX_ORDER + 1);
}

/** One step of the Levinson-Durbin recursion, which raises `weights` to `order`. Returns the new prediction error. */
function raiseOrder(weights: usize, order: u32, lags: usize, error: f64): f64 {
  let reflection = load<f64>(lags + order * 8);
  for (let age: u32 = 1; age < order; age++) {
    reflection -= load<f64>(weights + (age - 1) * 8) * load<f64>(lags + (order - age) * 8);
  }
  reflection /= error;
  for (let low = weights, high = weights + order * 8 - 16; low <= high; low += 8, high -= 8) {
    const newer = load<f64>(low);
    const older = load<f64>(high);
    store<f64>(low, newer - reflection * older);
    store<f64>(high, older - reflection * newer);
  }
  store<f64>(weights + (order - 1) * 8, reflection);
  return error * (1 - reflection * reflection);
}

/**
 * Returns the order that should take the fewest bits, when each order adds `bitsPerOrder` to the subframe's header. Its
 * weights are left in `weights`, starting with that of the newest sample. `weights` has 256 bytes.
 */
export function fitPredictor(
  plane: usize,
  frameCount: u32,
  bitsPerOrder: u32,
  window: usize,
  work: usize,
  weights: usize,
): u32 {
  const lags = weights + 128;
  autocorrelate(plane, frameCount, window, work, lags);
  // A sample takes half a bit more for each doubling of the error, so an order pays if it divides the error by this.
  const breakEven = 1 + (2 * Math.LN2 * f64(bitsPerOrder)) / f64(frameCount);
  let error = load<f64>(lags);
  let errorToBeat = error;
  let bestOrder: u32 = 0;
  for (let order: u32 = 1; order <= min(MAX_ORDER, frameCount - 1) && error > 0; order++) {
    error = raiseOrder(work, order, lags, error);
    errorToBeat /= breakEven;
    if (!(error < errorToBeat)) continue;
    errorToBeat = error;
    bestOrder = order;
    memory.copy(weights, work, order * 8);
  }
  return bestOrder;
}

/** Rounds the weights in place to signed integers of `precision` bits, and returns the shift that scales them back. */
export function roundWeights(weights: usize, order: u32, precision: u32): u32 {
  const end = weights + order * 8;
  const highest = f64((1 << (precision - 1)) - 1);
  let largest: f64 = 0;
  for (let at = weights; at < end; at += 8) largest = max(largest, abs(load<f64>(at)));
  let shift: u32 = 15;
  while (shift > 0 && largest * f64(1 << shift) > highest) shift--;
  // Each rounding error is carried into the next weight, so that their sum stays right.
  let carried: f64 = 0;
  for (let at = weights; at < end; at += 8) {
    carried += load<f64>(at) * f64(1 << shift);
    const rounded = max(-highest, min(highest, nearest(carried)));
    store<f64>(at, rounded);
    carried -= rounded;
  }
  return shift;
}
