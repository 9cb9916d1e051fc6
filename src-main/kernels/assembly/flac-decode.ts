// Decodes the subframes of one FLAC packet (RFC 9639, section 9.2). Samples are held in 64 bits, since the difference
// channel of 32-bit stereo needs 33. Reads may go up to 16 bytes past the end of the input.
import { flacCrc } from './flac-crc';

const CORRUPT = -1;
const NEEDS_MORE_BYTES = -2;

const LEFT_SIDE: u32 = 8;
const SIDE_RIGHT: u32 = 9;
const MID_SIDE: u32 = 10;

/** The reader's position and limit, in bits from the start of memory. */
let position: u32 = 0;
let limit: u32 = 0;

/** At least the top 57 bits are the input from `at`. */
function peek(at: u32): u64 {
  return bswap<u64>(load<u64>(at >> 3)) << u64(at & 7);
}

/** Reads up to 57 bits. Past the limit it gives 0, and the position shows the overrun. */
function readSigned(bitCount: u32): i64 {
  if (bitCount === 0 || position > limit) return 0;
  const value = (<i64>peek(position)) >> i64(64 - bitCount);
  position += bitCount;
  return value;
}

function readUnsigned(bitCount: u32): u32 {
  return (<u32>readSigned(bitCount)) & ((1 << bitCount) - 1);
}

/** Counts the zeros before the next one. */
function readUnary(): u32 {
  const start = position;
  while (position <= limit) {
    const zeros = <u32>clz(peek(position));
    position += min(zeros + 1, 56);
    if (zeros < 56) break;
  }
  return position - start - 1;
}

function unfold(folded: u32): i64 {
  return i64(i32(folded >> 1) ^ -i32(folded & 1));
}

function readRice(target: usize, end: usize, parameter: u32): void {
  while (target < end && position <= limit) {
    // One load serves all the codes that fit in it.
    let bits = inline.always(peek(position));
    let usedBits: u32 = 0;
    for (; target < end; target += 8) {
      const zeros = u32(clz(bits));
      const length = zeros + 1 + parameter;
      if (usedBits + length > 57) break;
      // The bits taken include the one that ends the zeros, which is then subtracted.
      store<i64>(target, inline.always(unfold(u32(bits >> u64(64 - length)) + ((zeros - 1) << parameter))));
      bits <<= u64(length);
      usedBits += length;
    }
    position += usedBits;
    if (usedBits > 0) continue;
    const high = readUnary() << parameter;
    store<i64>(target, unfold(high | readUnsigned(parameter)));
    target += 8;
  }
}

function readPlain(target: usize, end: usize, bitCount: u32): void {
  for (; target < end; target += 8) store<i64>(target, readSigned(bitCount));
}

function readResidual(plane: usize, frameCount: u32, order: u32): bool {
  const method = readUnsigned(2);
  const partitionOrder = readUnsigned(4);
  const partitionFrames = frameCount >> partitionOrder;
  if (method > 1 || partitionFrames << partitionOrder !== frameCount || partitionFrames < order) return false;
  const escape: u32 = (16 << method) - 1;
  let target = plane + order * 8;
  const partitionCount: u32 = 1 << partitionOrder;
  for (let index: u32 = 1; index <= partitionCount; index++) {
    const end = plane + index * partitionFrames * 8;
    const parameter = readUnsigned(4 + method);
    // An escaped partition may have a width of zero bits, and is then all zeros.
    if (parameter === escape) readPlain(target, end, readUnsigned(5));
    else readRice(target, end, parameter);
    target = end;
  }
  return true;
}

/** A fixed predictor's residual is the samples' difference of that order, so each pass sums one level back up. */
function undoDifferences(plane: usize, end: usize, order: u32): void {
  for (let level: u32 = 1; level < order; level++) {
    for (let at = plane + (order - 1) * 8; at >= plane + level * 8; at -= 8) {
      store<i64>(at, load<i64>(at) - load<i64>(at - 8));
    }
  }
  for (let level = order; level > 0; level--) {
    let sum: i64 = 0;
    for (let at = plane + (level - 1) * 8; at < end; at += 8) {
      sum += load<i64>(at);
      store<i64>(at, sum);
    }
  }
}

/** The sum of four samples from `past`, each times its weight. */
function weighFour(weights: usize, past: usize): i64 {
  return (
    load<i64>(weights) * load<i64>(past) +
    load<i64>(weights, 8) * load<i64>(past, 8) +
    load<i64>(weights, 16) * load<i64>(past, 16) +
    load<i64>(weights, 24) * load<i64>(past, 24)
  );
}

/**
 * `weights` starts with that of the oldest sample, and has zeros in front to make its length a multiple of four. The
 * four newest samples stay in registers, since each result is needed at once for the next.
 */
function predict(target: usize, end: usize, weights: usize, weightBytes: usize, shift: i64): void {
  const newest = weights + weightBytes - 32;
  const weight4 = load<i64>(newest);
  const weight3 = load<i64>(newest, 8);
  const weight2 = load<i64>(newest, 16);
  const weight1 = load<i64>(newest, 24);
  let past4 = load<i64>(target - 32);
  let past3 = load<i64>(target - 24);
  let past2 = load<i64>(target - 16);
  let past1 = load<i64>(target - 8);
  for (; target < end; target += 8) {
    let sum: i64 = 0;
    for (let weight = weights, past = target - weightBytes; weight < newest; weight += 32, past += 32) {
      sum += inline.always(weighFour(weight, past));
    }
    sum = sum + weight4 * past4 + weight3 * past3 + weight2 * past2 + weight1 * past1;
    past4 = past3;
    past3 = past2;
    past2 = past1;
    past1 = load<i64>(target) + (sum >> shift);
    store<i64>(target, past1);
  }
}

function readLinear(plane: usize, frameCount: u32, order: u32, weights: usize): bool {
  const precision = readUnsigned(4) + 1;
  const shift = readSigned(5);
  if (precision === 16 || shift < 0) return false;
  const weightBytes = ((order + 3) & ~3) * 8;
  memory.fill(weights, 0, weightBytes);
  for (let age: u32 = 1; age <= order; age++) store<i64>(weights + weightBytes - age * 8, readSigned(precision));
  if (!readResidual(plane, frameCount, order)) return false;
  predict(plane + order * 8, plane + frameCount * 8, weights, weightBytes, shift);
  return true;
}

function readSubframe(plane: usize, frameCount: u32, bitCount: u32, weights: usize): bool {
  const end = plane + frameCount * 8;
  const type = readUnsigned(7);
  const wastedBits = readUnsigned(1) ? readUnary() + 1 : 0;
  if (wastedBits >= bitCount) return false;
  bitCount -= wastedBits;
  if (type === 0) {
    const constant = readSigned(bitCount);
    for (let at = plane; at < end; at += 8) store<i64>(at, constant);
  } else if (type === 1) {
    readPlain(plane, end, bitCount);
  } else {
    const isFixed = type >= 8 && type <= 12;
    const order = isFixed ? type - 8 : type - 31;
    if ((!isFixed && (type < 32 || type > 63)) || order > frameCount) return false;
    readPlain(plane, plane + order * 8, bitCount);
    if (!(isFixed ? readResidual(plane, frameCount, order) : readLinear(plane, frameCount, order, weights)))
      return false;
    if (isFixed) undoDifferences(plane, end, order);
  }
  if (wastedBits > 0) for (let at = plane; at < end; at += 8) store<i64>(at, load<i64>(at) << i64(wastedBits));
  return true;
}

function undoStereo(first: usize, second: usize, channelCode: u32): void {
  for (const end = second; first < end; first += 8, second += 8) {
    const a = load<i64>(first);
    const b = load<i64>(second);
    if (channelCode === LEFT_SIDE) store<i64>(second, a - b);
    else if (channelCode === SIDE_RIGHT) store<i64>(first, a + b);
    else {
      const sum = (a << 1) | (b & 1);
      store<i64>(first, (sum + b) >> 1);
      store<i64>(second, (sum - b) >> 1);
    }
  }
}

/**
 * Decodes the packet at `source` into one run of 64-bit samples for each channel. Returns the packet's size in bytes,
 * or a negative status. `weights` has 256 bytes, and `planes` must have 32 readable bytes before it.
 */
export function decodeFlacPacket(
  source: usize,
  byteCount: u32,
  headerBytes: u32,
  frameCount: u32,
  channelCode: u32,
  bitCount: u32,
  weights: usize,
  planes: usize,
): i32 {
  position = (<u32>source + headerBytes) * 8;
  limit = (<u32>source + byteCount) * 8;
  const isPaired = channelCode >= LEFT_SIDE && channelCode <= MID_SIDE;
  const sideChannel: u32 = channelCode === SIDE_RIGHT ? 0 : 1;
  const channelCount: u32 = isPaired ? 2 : channelCode + 1;
  for (let channel: u32 = 0; channel < channelCount; channel++) {
    const extraBits: u32 = isPaired && channel === sideChannel ? 1 : 0;
    const isValid = readSubframe(planes + channel * frameCount * 8, frameCount, bitCount + extraBits, weights);
    if (position > limit) return NEEDS_MORE_BYTES;
    if (!isValid) return CORRUPT;
  }
  const end = ((position + 7) >> 3) + 2;
  if (end * 8 > limit) return NEEDS_MORE_BYTES;
  if (flacCrc(source, end) !== 0) return CORRUPT;
  if (isPaired) undoStereo(planes, planes + frameCount * 8, channelCode);
  return <i32>(end - <u32>source);
}

/** Interleaves the planes as the little-endian integers that FLAC's MD5 covers. It may write 16 bytes past the end. */
export function interleaveFlac(planes: usize, frameCount: u32, channelCount: u32, bitCount: u32, packed: usize): void {
  const sampleBytes = (bitCount + 7) >> 3;
  const planeBytes = frameCount * 8;
  const planesEnd = planes + planeBytes * channelCount;
  if (channelCount === 2 && (sampleBytes === 2 || sampleBytes === 3)) {
    const pack =
      sampleBytes === 3
        ? i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1)
        : i8x16(0, 1, 4, 5, 8, 9, 12, 13, -1, -1, -1, -1, -1, -1, -1, -1);
    for (let left = planes; left < planes + planeBytes; left += 16, packed += 4 * sampleBytes) {
      const samples = i32x4.shuffle(v128.load(left), v128.load(left + planeBytes), 0, 4, 2, 6);
      v128.store(packed, i8x16.swizzle(samples, pack));
    }
    return;
  }
  for (let frame = planes; frame < planes + planeBytes; frame += 8) {
    for (let at = frame; at < planesEnd; at += planeBytes, packed += sampleBytes) store<i32>(packed, load<i32>(at));
  }
}
