// The parts of ITU-R BS.1770 that the measurement of a file and the page's output meter share.

/** b0, b1, b2, a1 and a2, with a0 divided out. */
type Section = readonly [number, number, number, number, number];

export const LUFS_OFFSET = -0.691;
/** Anything quieter counts as silence. */
export const ABSOLUTE_GATE_LUFS = -70;

/** The loudness of a mean square of K-weighted samples. */
export function toLufs(power: number): number {
  return LUFS_OFFSET + 10 * Math.log10(power);
}

/**
 * BS.1770 gives coefficients for 48 kHz only, so these come from the analogue filters behind them. The high-pass keeps
 * the numerator 1, -2, 1 at every rate, as in ffmpeg's meter, although that reads 0.2 LU high at 8 kHz.
 */
export function kWeightingSections(sampleRate: number): Section[] {
  const high = 10 ** (3.999843853973347 / 20);
  const band = high ** 0.4996667741545416;
  const shelf = section(1681.974450955533 / sampleRate, 0.7071752369554196, (k, q, a0) => [
    (high + (band * k) / q + k * k) / a0,
    (2 * (k * k - high)) / a0,
    (high - (band * k) / q + k * k) / a0,
  ]);
  const highPass = section(38.13547087602444 / sampleRate, 0.5003270373238773, () => [1, -2, 1]);
  return [...shelf, ...highPass];
}

type Numerator = (k: number, q: number, a0: number) => [number, number, number];

/** Nothing when the corner is too near half the rate to be built, or above it. */
function section(cyclesPerFrame: number, q: number, numerator: Numerator): Section[] {
  if (cyclesPerFrame > 1 / 3) return [];
  const k = Math.tan(Math.PI * cyclesPerFrame);
  const a0 = 1 + k / q + k * k;
  return [[...numerator(k, q, a0), (2 * (k * k - 1)) / a0, (1 - k / q + k * k) / a0]];
}
