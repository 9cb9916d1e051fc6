// Writes a FLAC packet's bits, and Rice-codes a residual (RFC 9639, section 9.2.7). Each write stores 8 bytes.

/** A residual has up to 2 to the power of this many partitions, each with its own Rice parameter. */
const MAX_PARTITION_ORDER: u32 = 6;

/** The byte that is being filled. Its bits so far are the low `pendingCount` of `pending`. */
let position: usize = 0;
let pending: u64 = 0;
let pendingCount: u32 = 0;
/** What `planResidual` chose. */
let partitionOrder: u32 = 0;

export function startBits(target: usize): void {
  position = target;
  pendingCount = 0;
}

/** Writes the low `bitCount` bits of `value`, from 1 to 32 of them. */
export function writeBits(value: u32, bitCount: u32): void {
  pending = (pending << u64(bitCount)) | u64(value & (u32.MAX_VALUE >> (32 - bitCount)));
  pendingCount += bitCount;
  store<u64>(position, bswap<u64>(pending << u64(64 - pendingCount)));
  position += pendingCount >> 3;
  pendingCount &= 7;
}

/** Writes `zeros` zeros and a one. */
export function writeUnary(zeros: u32): void {
  for (; zeros >= 32; zeros -= 32) writeBits(0, 32);
  writeBits(1, zeros + 1);
}

/** Fills the last byte with zeros, and returns the address after it. */
export function endBits(): usize {
  if (pendingCount > 0) writeBits(0, 8 - pendingCount);
  return position;
}

/** Adding this to a whole number in a double leaves the number in the low 32 bits, far faster than a conversion. */
const TO_INTEGER: f64 = 6755399441055744;

/** The writer's state is kept in local variables here, since this loop takes every sample. */
function writeRice(source: usize, end: usize, parameter: u32): void {
  const stopBit: u32 = 1 << parameter;
  while (source < end) {
    let at = position;
    let bits = pending;
    let count = pendingCount;
    let folded: u32 = 0;
    for (; source < end; source += 8) {
      const value = i32(reinterpret<i64>(load<f64>(source) + TO_INTEGER));
      folded = (value << 1) ^ (value >> 31);
      const length = (folded >> parameter) + 1 + parameter;
      if (length > 56) break;
      bits = (bits << u64(length)) | u64((folded & (stopBit - 1)) | stopBit);
      count += length;
      store<u64>(at, bswap<u64>(bits << u64(64 - count)));
      at += count >> 3;
      count &= 7;
    }
    position = at;
    pending = bits;
    pendingCount = count;
    if (source >= end) return;
    writeUnary(folded >> parameter);
    if (parameter > 0) writeBits(folded, parameter);
    source += 8;
  }
}

/** The best parameter for `count` values whose magnitudes add up to `sum`. */
function riceParameter(sum: f64, count: u32): u32 {
  const meanFolded = (sum + sum) / f64(count);
  return min<u32>(30, 31 - clz(u32(meanFolded) | 1));
}

/** `sums` is a binary tree in an array: the sums of the 2^n partitions of order n start at index 2^n. */
function sumOf(sums: usize, order: u32, index: u32): f64 {
  return load<f64>(sums + ((1 << order) + index) * 8);
}

/** The sum of the magnitudes from `start` to `end`, of which there is an even number or a zero after the last. */
function sumMagnitudes(start: usize, end: usize): f64 {
  let sum = f64x2.splat(0);
  for (; start < end; start += 16) sum = f64x2.add(sum, f64x2.abs(v128.load(start)));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/**
 * Chooses the partitions of a residual whose first `warmUp` values are zeros that are not written, and returns about
 * how many bits it will take: at most half a bit a value too few. `sums` has 1024 bytes, and goes on to `writeResidual`.
 */
export function planResidual(residual: usize, frameCount: u32, warmUp: u32, sums: usize): f64 {
  // A partition has at least 16 values, which is more than any warm-up.
  const finest = min(MAX_PARTITION_ORDER, max<u32>(ctz(frameCount), 4) - 4);
  const partitionBytes = (frameCount >> finest) * 8;
  const leafCount: u32 = 1 << finest;
  store<f64>(residual + frameCount * 8, 0);
  for (let index: u32 = 0; index < leafCount; index++) {
    const start = residual + index * partitionBytes;
    store<f64>(sums + (leafCount + index) * 8, sumMagnitudes(start, start + partitionBytes));
  }
  for (let node = leafCount - 1; node > 0; node--) {
    store<f64>(sums + node * 8, load<f64>(sums + node * 16) + load<f64>(sums + node * 16, 8));
  }
  let fewestBits: f64 = Infinity;
  for (let order: u32 = 0; order <= finest; order++) {
    let bitCount: f64 = 0;
    for (let index: u32 = 0; index < u32(1 << order); index++) {
      const count = (frameCount >> order) - (index ? 0 : warmUp);
      const sum = sumOf(sums, order, index);
      const parameter = riceParameter(sum, count);
      bitCount += 5 + f64(count) * (f64(parameter) + 0.5) + (2 * sum) / f64(1 << parameter);
    }
    if (bitCount >= fewestBits) continue;
    fewestBits = bitCount;
    partitionOrder = order;
  }
  return fewestBits;
}

/** Writes the residual that was last planned. */
export function writeResidual(residual: usize, frameCount: u32, warmUp: u32, sums: usize): void {
  const partitionCount: u32 = 1 << partitionOrder;
  const size = frameCount >> partitionOrder;
  // Parameters above 14 need the second coding method, which gives each five bits instead of four.
  let method: u32 = 0;
  for (let index: u32 = 0; index < partitionCount; index++) {
    if (riceParameter(sumOf(sums, partitionOrder, index), size - (index ? 0 : warmUp)) > 14) method = 1;
  }
  writeBits((method << 4) | partitionOrder, 6);
  for (let index: u32 = 0; index < partitionCount; index++) {
    const count = size - (index ? 0 : warmUp);
    const end = residual + (index + 1) * size * 8;
    const parameter = riceParameter(sumOf(sums, partitionOrder, index), count);
    writeBits(parameter, 4 + method);
    writeRice(end - count * 8, end, parameter);
  }
}
