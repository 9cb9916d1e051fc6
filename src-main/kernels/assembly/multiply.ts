/** Multiplies floats in place. The product is taken in double precision, so that it is rounded only once. */
export function multiply(at: usize, count: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (const end = at + count * 4; at < end; at += 16) {
    const low = f32x4.demote_f64x2_zero(f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(at)), factors));
    const high = f32x4.demote_f64x2_zero(f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(at, 8)), factors));
    v128.store(at, i64x2.shuffle(low, high, 0, 2));
  }
}
