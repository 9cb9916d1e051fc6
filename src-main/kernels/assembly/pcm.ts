// Each loop takes four samples at a time, and may read and write up to 16 bytes past the end.

export function decodeS16(source: usize, target: usize, count: usize): void {
  const scale = f32x4.splat(1.0 / 32768);
  for (const end = target + count * 4; target < end; target += 16, source += 8) {
    v128.store(target, f32x4.mul(f32x4.convert_i32x4_s(v128.load16x4_s(source)), scale));
  }
}

export function decodeS24(source: usize, target: usize, count: usize): void {
  const scale = f32x4.splat(1.0 / 2147483648);
  const toTopBytes = i8x16(-1, 0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11);
  for (const end = target + count * 4; target < end; target += 16, source += 12) {
    v128.store(target, f32x4.mul(f32x4.convert_i32x4_s(i8x16.swizzle(v128.load(source), toTopBytes)), scale));
  }
}

/** NaN and infinite samples become 0. Returns whether there were any. */
export function decodeF32(source: usize, target: usize, count: usize): bool {
  const infinity = f32x4.splat(Infinity);
  let allFinite = i32x4.splat(-1);
  for (const end = target + count * 4; target < end; target += 16, source += 16) {
    const x = v128.load(source);
    const finite = f32x4.lt(f32x4.abs(x), infinity);
    v128.store(target, v128.and(x, finite));
    allFinite = v128.and(allFinite, finite);
  }
  return !i32x4.all_true(allFinite);
}

/**
 * Rounds, clamps and packs, and returns how many samples were beyond ±1. `ditherMasks` holds all ones or all zeros
 * for each sample of four frames, and is unused when `maskBytes` is 0. `counter` numbers the first sample's noise.
 */
export function encodePcm(
  source: usize,
  target: usize,
  count: usize,
  bytesPerSample: i32,
  ditherMasks: usize,
  maskBytes: usize,
  counter: i32,
): i32 {
  const fullScale = <f32>(1 << (bytesPerSample * 8 - 1));
  const scale = f32x4.splat(fullScale);
  const lowest = f32x4.splat(-fullScale);
  const highest = f32x4.splat(fullScale - 1);
  const pack =
    bytesPerSample - 2
      ? i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1)
      : i8x16(0, 1, 4, 5, 8, 9, 12, 13, -1, -1, -1, -1, -1, -1, -1, -1);
  let counters = i32x4.add(i32x4.splat(counter), i32x4(0, 1, 2, 3));
  let clipped = i32x4.splat(0);
  let maskOffset: usize = 0;
  for (const end = source + count * 4; source < end; source += 16, target += bytesPerSample * 4) {
    let x = f32x4.mul(v128.load(source), scale);
    clipped = i32x4.sub(clipped, f32x4.gt(f32x4.abs(x), scale));
    if (maskBytes) {
      // The noise is added to the fraction alone, since a float has no bits to spare beside a loud 24-bit sample.
      const whole = f32x4.nearest(f32x4.pmin(f32x4.pmax(x, lowest), highest));
      const noise = v128.and(triangularNoise(counters), v128.load(ditherMasks + maskOffset));
      x = f32x4.add(whole, f32x4.nearest(f32x4.add(f32x4.sub(x, whole), noise)));
      counters = i32x4.add(counters, i32x4.splat(4));
      maskOffset = select<usize>(maskOffset + 16, 0, maskOffset + 16 < maskBytes);
    }
    // NaN passes through the clamp, and the conversion makes it 0.
    const rounded = f32x4.nearest(f32x4.pmin(f32x4.pmax(x, lowest), highest));
    v128.store(target, i8x16.swizzle(i32x4.trunc_sat_f32x4_s(rounded), pack));
  }
  return (
    i32x4.extract_lane(clipped, 0) +
    i32x4.extract_lane(clipped, 1) +
    i32x4.extract_lane(clipped, 2) +
    i32x4.extract_lane(clipped, 3)
  );
}

/** Between -1 and 1: the sum of the two halves of a hash (MurmurHash3's finaliser) of each counter. */
function triangularNoise(counters: v128): v128 {
  let hash = i32x4.mul(v128.xor(counters, i32x4.shr_u(counters, 16)), i32x4.splat(0x85ebca6b));
  hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 13)), i32x4.splat(0xc2b2ae35));
  hash = v128.xor(hash, i32x4.shr_u(hash, 16));
  const sum = i32x4.add(i32x4.extadd_pairwise_i16x8_s(hash), i32x4.splat(1));
  return f32x4.mul(f32x4.convert_i32x4_s(sum), f32x4.splat(1.0 / 65536));
}
