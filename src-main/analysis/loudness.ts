import { ABSOLUTE_GATE_LUFS, kWeightingSections, LUFS_OFFSET, toLufs } from '../api/k-weighting';
import { BiquadCascade } from '../kernels/biquad';
import { SPEAKER, speakersOf } from './speakers';

/** Loudness is built from the energy in each tenth of a second, called a hop. */
export const HOPS_PER_SECOND = 10;
const MOMENTARY_HOPS = 4;
const SHORT_TERM_HOPS = 30;

/** Files of five or six channels that name no speakers are taken as 5.0 and 5.1, as BS.1770 meters do. */
const ASSUMED_MASKS: Record<number, number> = { 5: 0x37, 6: 0x3f };

export function hopStart(hop: number, sampleRate: number): number {
  return Math.ceil((hop * sampleRate) / HOPS_PER_SECOND);
}

export function hopAt(frame: number, sampleRate: number): number {
  return Math.floor((frame * HOPS_PER_SECOND) / sampleRate);
}

/** BS.1770 weights by speaker. The back pair counts as the surrounds only when there is no side pair. */
export function loudnessWeights(channelCount: number, channelMask: number): number[] {
  const speakers = speakersOf(channelCount, channelMask || (ASSUMED_MASKS[channelCount] ?? 0));
  const sides = SPEAKER.sideLeft | SPEAKER.sideRight;
  const surrounds = speakers.some((speaker) => speaker & sides) ? sides : SPEAKER.backLeft | SPEAKER.backRight;
  return speakers.map((speaker) => (speaker === SPEAKER.lowFrequency ? 0 : speaker & surrounds ? 1.41 : 1));
}

export function kWeighting(sampleRate: number, channelCount: number): BiquadCascade {
  return new BiquadCascade(kWeightingSections(sampleRate), channelCount);
}

/** From the weighted sum of squares of each whole hop. Null when under 400 ms long, or never above -70 LUFS. */
export function integratedLufs(hopEnergies: Float64Array, sampleRate: number): number | null {
  const powers = gate(windowPowers(hopEnergies, MOMENTARY_HOPS, sampleRate), -10);
  return powers.length > 0 ? toLufs(mean(powers)) : null;
}

/** EBU Tech 3342: the spread from the 10th to the 95th percentile of three-second loudness. */
export function loudnessRangeLu(hopEnergies: Float64Array, sampleRate: number): number | null {
  const powers = gate(windowPowers(hopEnergies, SHORT_TERM_HOPS, sampleRate), -20).sort();
  const percentile = (fraction: number): number => toLufs(powers[Math.round((powers.length - 1) * fraction)]);
  return powers.length > 0 ? percentile(0.95) - percentile(0.1) : null;
}

function windowPowers(hopEnergies: Float64Array, windowHops: number, sampleRate: number): Float64Array {
  const powers = new Float64Array(Math.max(0, hopEnergies.length - windowHops + 1));
  for (let first = 0; first < powers.length; first++) {
    let energy = 0;
    for (let hop = first; hop < first + windowHops; hop++) energy += hopEnergies[hop];
    powers[first] = energy / Math.max(1, hopStart(first + windowHops, sampleRate) - hopStart(first, sampleRate));
  }
  return powers;
}

function gate(powers: Float64Array, relativeGateLu: number): Float64Array {
  const audible = keepAbove(powers, 10 ** ((ABSOLUTE_GATE_LUFS - LUFS_OFFSET) / 10));
  return keepAbove(audible, mean(audible) * 10 ** (relativeGateLu / 10));
}

/** Works in place, where `filter` would build a list of boxed numbers on the way. */
function keepAbove(powers: Float64Array, threshold: number): Float64Array {
  let count = 0;
  for (const power of powers) if (power > threshold) powers[count++] = power;
  return powers.subarray(0, count);
}

function mean(powers: Float64Array): number {
  return powers.reduce((sum, power) => sum + power, 0) / powers.length;
}
