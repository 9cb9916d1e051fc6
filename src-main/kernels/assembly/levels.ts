/** Writes the peak, sum, sum of squares and count of samples at or beyond `low` and `high`, as four doubles. */
export function measurePlane(plane: usize, count: usize, low: f32, high: f32, target: usize): void {
  const lows = f32x4.splat(low);
  const highs = f32x4.splat(high);
  let peak = f32x4.splat(0);
  let sum = f64x2.splat(0);
  let squares = f64x2.splat(0);
  let clipped = i32x4.splat(0);
  for (let offset: usize = 0; offset < count * 4; offset += 16) {
    const inside = i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(<i32>(count * 4 - offset)));
    const x = v128.and(v128.load(plane + offset), inside);
    const a = f64x2.promote_low_f32x4(x);
    const b = f64x2.promote_low_f32x4(f32x4.shuffle(x, x, 2, 3, 0, 1));
    peak = f32x4.pmax(peak, f32x4.abs(x));
    sum = f64x2.add(sum, f64x2.add(a, b));
    squares = f64x2.add(squares, f64x2.add(f64x2.mul(a, a), f64x2.mul(b, b)));
    clipped = i32x4.sub(clipped, v128.and(inside, v128.or(f32x4.le(x, lows), f32x4.ge(x, highs))));
  }
  const clippedPairs = i32x4.add(clipped, i32x4.shuffle(clipped, clipped, 2, 3, 0, 1));
  store<f64>(target, largestLane(peak));
  store<f64>(target, f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1), 8);
  store<f64>(target, f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1), 16);
  store<f64>(target, i32x4.extract_lane(clippedPairs, 0) + i32x4.extract_lane(clippedPairs, 1), 24);
}

/**
 * The largest magnitude at each sample, and at each quarter of the way to the next. Each of the `pairCount` pairs of
 * samples about the gap has three vectors in `taps`. The first and third quarters mirror each other, so they are
 * even + odd and even - odd, and the larger magnitude is |even| + |odd|.
 */
export function truePeak(plane: usize, count: usize, taps: usize, pairCount: usize): f32 {
  let peak = f32x4.splat(0);
  for (let offset: usize = 0; offset < count * 4; offset += 16) {
    let half = f32x4.splat(0);
    let even = half;
    let odd = half;
    let before = plane + offset;
    let after = before + 4;
    for (let tap = taps, end = taps + pairCount * 48; tap < end; tap += 48, before -= 4, after += 4) {
      const a = v128.load(before);
      const b = v128.load(after);
      const sum = f32x4.add(a, b);
      half = f32x4.add(half, f32x4.mul(sum, v128.load(tap)));
      even = f32x4.add(even, f32x4.mul(sum, v128.load(tap, 16)));
      odd = f32x4.add(odd, f32x4.mul(f32x4.sub(a, b), v128.load(tap, 32)));
    }
    const inside = i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(<i32>(count * 4 - offset)));
    const largest = f32x4.pmax(f32x4.abs(half), f32x4.add(f32x4.abs(even), f32x4.abs(odd)));
    peak = f32x4.pmax(peak, v128.and(f32x4.pmax(largest, f32x4.abs(v128.load(plane + offset))), inside));
  }
  return largestLane(peak);
}

function largestLane(x: v128): f32 {
  return max(
    max(f32x4.extract_lane(x, 0), f32x4.extract_lane(x, 1)),
    max(f32x4.extract_lane(x, 2), f32x4.extract_lane(x, 3)),
  );
}
