/** A factor for each channel. */
export type Gain = readonly number[];

/** A product this close to 1 or -1 comes from gains that undo each other, such as +6 dB and -6 dB. */
const UNITY_TOLERANCE = 1e-12;

export function gainOn(channels: readonly number[], factor: number, channelCount: number): Gain {
  const gain = Array<number>(channelCount).fill(1);
  for (const channel of channels) gain[channel] = factor;
  return gain;
}

function productOf(factors: readonly number[]): number {
  const product = factors.reduce((sofar, factor) => sofar * factor, 1);
  // The total must be finite: JSON cannot store an infinity, and zero times infinity is NaN.
  if (!Number.isFinite(product)) return Math.sign(product) * Number.MAX_VALUE;
  if (Math.abs(Math.abs(product) - 1) < UNITY_TOLERANCE) return Math.sign(product);
  const roundings = factors.filter((factor) => Math.abs(factor) !== 1).length - 1;
  // The product errs low. Otherwise a peak normalised to full scale could pass it by a rounding error, and clip.
  return product * (1 - 4 * roundings * Number.EPSILON);
}

/** The one gain that does what several do in turn. Null if that changes no channel. */
export function totalGain(gains: readonly Gain[] = []): Gain | null {
  const total = gains[0]?.map((_, channel) => productOf(gains.map((gain) => gain[channel])));
  return total?.some((factor) => factor !== 1) ? total : null;
}
