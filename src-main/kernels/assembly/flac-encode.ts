// Encodes the subframes of one FLAC packet (RFC 9639, section 9.2) of up to 24 bits. Samples are whole numbers held in
// doubles, in which every sum of products here is exact. Each plane of samples is followed by at least 128 spare bytes.
import { endBits, planResidual, startBits, writeBits, writeResidual, writeUnary } from './flac-bits';
import { flacCrc } from './flac-crc';
import { fitPredictor, roundWeights } from './flac-predictor';
import { correlate } from './linear-algebra';

const INDEPENDENT: u32 = 1;
const LEFT_SIDE: u32 = 8;
const SIDE_RIGHT: u32 = 9;
const MID_SIDE: u32 = 10;

const CONSTANT: u32 = 0;
const VERBATIM: u32 = 1;
const FIXED: u32 = 8;
const LINEAR: u32 = 31;

/** A residual must fit 32 bits once its sign is folded in. */
const MAX_RESIDUAL: f64 = 0x40000000;

/** Spreads packed little-endian integers of 2 or 3 bytes over one plane for each channel, `planeBytes` apart. */
export function splitFlacChannels(
  source: usize,
  frameCount: u32,
  channelCount: u32,
  sampleBytes: u32,
  planes: usize,
  planeBytes: u32,
): void {
  const stride = channelCount * sampleBytes;
  const spareBits = 32 - sampleBytes * 8;
  for (let channel: u32 = 0; channel < channelCount; channel++) {
    let from = source + channel * sampleBytes;
    let to = planes + channel * planeBytes;
    for (const end = to + frameCount * 8; to < end; to += 16, from += 2 * stride) {
      const pair = v128.load32_lane(from + stride, v128.load32_zero(from), 1);
      v128.store(to, f64x2.convert_low_i32x4_s(i32x4.shr_s(i32x4.shl(pair, spareBits), spareBits)));
    }
  }
}

function secondDifference(at: usize): v128 {
  const middle = v128.load(at, 8);
  return f64x2.sub(f64x2.add(v128.load(at), v128.load(at, 16)), f64x2.add(middle, middle));
}

/** One more than the sum of both lanes, so that a silent channel does not make a product zero. */
function costOf(sums: v128): f64 {
  return 1 + f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
}

/** Turns two planes into the pair of left, right, mid and side that is smoothest, and returns its channel code. */
export function pairFlacChannels(first: usize, second: usize, frameCount: u32): u32 {
  let lefts = f64x2.splat(0);
  let rights = lefts;
  let sums = lefts;
  let sides = lefts;
  for (let at: usize = 0; at + 32 <= frameCount * 8; at += 16) {
    const left = inline.always(secondDifference(first + at));
    const right = inline.always(secondDifference(second + at));
    lefts = f64x2.add(lefts, f64x2.abs(left));
    rights = f64x2.add(rights, f64x2.abs(right));
    sums = f64x2.add(sums, f64x2.abs(f64x2.add(left, right)));
    sides = f64x2.add(sides, f64x2.abs(f64x2.sub(left, right)));
  }
  // A channel's bits go by the logarithm of its cost, so a pair's go by the product.
  const left = costOf(lefts);
  const right = costOf(rights);
  const partner = min(min(left, right), costOf(f64x2.mul(sums, f64x2.splat(0.5))));
  // Mixing two unrelated channels makes each harder to predict than its smoothness shows, so a near tie leaves them.
  if (left * right <= 1.05 * partner * costOf(sides)) return INDEPENDENT;
  const code = partner === left ? LEFT_SIDE : partner === right ? SIDE_RIGHT : MID_SIDE;
  for (let at: usize = 0; at < frameCount * 8; at += 16) {
    const a = v128.load(first + at);
    const b = v128.load(second + at);
    v128.store((code === SIDE_RIGHT ? first : second) + at, f64x2.sub(a, b));
    if (code === MID_SIDE) v128.store(first + at, f64x2.floor(f64x2.mul(f64x2.add(a, b), f64x2.splat(0.5))));
  }
  return code;
}

function isConstant(plane: usize, end: usize): bool {
  for (let at = plane + 8; at < end; at += 8) if (load<f64>(at) !== load<f64>(plane)) return false;
  return true;
}

/** Shifts out the low bits that are zero in every sample, as in 16-bit audio kept in 24, and returns their count. */
function dropWastedBits(plane: usize, end: usize): u32 {
  let used = 0;
  for (let at = plane; at < end && !(used & 1); at += 8) used |= i32(load<f64>(at));
  const count = ctz(used);
  if (count > 0) for (let at = plane; at < end; at += 8) store<f64>(at, load<f64>(at) / f64(1 << count));
  return count;
}

/** Sets `residual` to what the predictor misses, and to zero for the warm-up. Returns whether FLAC can hold that. */
function subtractPrediction(
  plane: usize,
  frameCount: u32,
  weights: usize,
  order: u32,
  shift: u32,
  residual: usize,
): bool {
  const taps = weights + 128;
  for (let age: u32 = 0; age < order; age++) {
    store<f64>(taps + (order - 1 - age) * 8, load<f64>(weights + age * 8) / f64(1 << shift));
  }
  memory.fill(residual, 0, order * 8);
  correlate(plane, taps, order, residual + order * 8, frameCount - order);
  // With an odd count, the loop takes one value past the end, which these two make zero.
  store<f64>(plane + frameCount * 8, 0);
  store<f64>(residual + frameCount * 8, 0);
  let largest = f64x2.splat(0);
  for (let at: usize = order * 8; at < frameCount * 8; at += 16) {
    const missed = f64x2.sub(v128.load(plane + at), f64x2.floor(v128.load(residual + at)));
    v128.store(residual + at, missed);
    largest = f64x2.pmax(largest, f64x2.abs(missed));
  }
  return i64x2.all_true(f64x2.lt(largest, f64x2.splat(MAX_RESIDUAL)));
}

function writeValues(start: usize, count: u32, bitCount: u32): void {
  for (let index: u32 = 0; index < count; index++) writeBits(i32(load<f64>(start + index * 8)), bitCount);
}

function writeSubframeHeader(type: u32, wastedBits: u32): void {
  writeBits((type << 1) | u32(wastedBits > 0), 8);
  if (wastedBits > 0) writeUnary(wastedBits - 1);
}

function writeSubframe(
  plane: usize,
  frameCount: u32,
  bitCount: u32,
  window: usize,
  residual: usize,
  work: usize,
): void {
  const end = plane + frameCount * 8;
  if (isConstant(plane, end)) {
    writeSubframeHeader(CONSTANT, 0);
    writeValues(plane, 1, bitCount);
    return;
  }
  const wastedBits = dropWastedBits(plane, end);
  bitCount -= wastedBits;
  const weights = work;
  const sums = work + 256;
  const precision: u32 = bitCount > 17 ? 15 : 13;
  const order = fitPredictor(plane, frameCount, bitCount + precision, window, residual, weights);
  const shift = roundWeights(weights, order, precision);
  const isWorthPredicting =
    subtractPrediction(plane, frameCount, weights, order, shift, residual) &&
    planResidual(residual, frameCount, order, sums) + f64(order * precision) < f64((frameCount - order) * bitCount);
  if (!isWorthPredicting) {
    writeSubframeHeader(VERBATIM, wastedBits);
    writeValues(plane, frameCount, bitCount);
    return;
  }
  // A linear predictor has an order of at least one. The fixed predictor of order zero predicts silence.
  writeSubframeHeader(order > 0 ? LINEAR + order : FIXED, wastedBits);
  if (order > 0) {
    writeValues(plane, order, bitCount);
    writeBits(((precision - 1) << 5) | shift, 9);
    writeValues(weights, order, precision);
  }
  writeResidual(residual, frameCount, order, sums);
}

/**
 * Completes the packet at `target`, whose header is already there, and returns its size in bytes. It changes the planes.
 * `window` has a weight for each frame, `residual` is one more plane, and `work` has 1280 bytes.
 */
export function encodeFlacPacket(
  target: usize,
  headerBytes: u32,
  planes: usize,
  planeBytes: u32,
  frameCount: u32,
  channelCode: u32,
  bitCount: u32,
  window: usize,
  residual: usize,
  work: usize,
): u32 {
  const isPaired = channelCode >= LEFT_SIDE;
  const sideChannel: u32 = channelCode === SIDE_RIGHT ? 0 : 1;
  const channelCount: u32 = isPaired ? 2 : channelCode + 1;
  startBits(target + headerBytes);
  for (let channel: u32 = 0; channel < channelCount; channel++) {
    const extraBits = u32(isPaired && channel === sideChannel);
    writeSubframe(planes + channel * planeBytes, frameCount, bitCount + extraBits, window, residual, work);
  }
  writeBits(flacCrc(target, endBits()), 16);
  return u32(endBits() - target);
}
