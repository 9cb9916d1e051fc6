/**
 * Runs two biquads in series, in place, over two neighbouring channels of interleaved doubles. `coefficients` holds
 * b0, b1, b2, a1, a2 for each, and `state` the last two inputs, middle values and outputs as six vectors. The frames are
 * `frameBytes` apart. With `paired` off there is no second channel, and its lane is not stored.
 */
export function biquadPair(
  at: usize,
  frameCount: usize,
  frameBytes: usize,
  paired: bool,
  coefficients: usize,
  state: usize,
): void {
  const b0 = v128.load64_splat(coefficients);
  const b1 = v128.load64_splat(coefficients, 8);
  const b2 = v128.load64_splat(coefficients, 16);
  const a1 = v128.load64_splat(coefficients, 24);
  const a2 = v128.load64_splat(coefficients, 32);
  const d0 = v128.load64_splat(coefficients, 40);
  const d1 = v128.load64_splat(coefficients, 48);
  const d2 = v128.load64_splat(coefficients, 56);
  const c1 = v128.load64_splat(coefficients, 64);
  const c2 = v128.load64_splat(coefficients, 72);
  // A decaying filter would sink into subnormal numbers, which some processors work on a hundred times more slowly.
  const floor = f64x2.splat(1e-100);
  let x1 = v128.load(state);
  let x2 = v128.load(state, 16);
  let y1 = v128.load(state, 32);
  let y2 = v128.load(state, 48);
  let z1 = v128.load(state, 64);
  let z2 = v128.load(state, 80);
  for (const end = at + frameCount * frameBytes; at < end; at += frameBytes) {
    const x = paired ? v128.load(at) : v128.load64_zero(at);
    const xs = f64x2.add(f64x2.add(f64x2.mul(b0, x), f64x2.mul(b1, x1)), f64x2.mul(b2, x2));
    const y = f64x2.sub(f64x2.sub(f64x2.add(xs, floor), f64x2.mul(a2, y2)), f64x2.mul(a1, y1));
    const ys = f64x2.add(f64x2.add(f64x2.mul(d0, y), f64x2.mul(d1, y1)), f64x2.mul(d2, y2));
    const z = f64x2.sub(f64x2.sub(f64x2.add(ys, floor), f64x2.mul(c2, z2)), f64x2.mul(c1, z1));
    const audible = v128.and(z, f64x2.gt(f64x2.abs(z), f64x2.splat(1e-30)));
    if (paired) v128.store(at, audible);
    else v128.store64_lane(at, audible, 0);
    x2 = x1;
    x1 = x;
    y2 = y1;
    y1 = y;
    z2 = z1;
    z1 = z;
  }
  v128.store(state, x1);
  v128.store(state, x2, 16);
  v128.store(state, y1, 32);
  v128.store(state, y2, 48);
  v128.store(state, z1, 64);
  v128.store(state, z2, 80);
}
