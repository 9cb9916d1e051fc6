/** Chromium turns a 16-bit sample n into n / 32767 when it is positive, and n / 32768 when it is negative. */
function deviceSteps(sample: number): number {
  return sample * (sample > 0 ? 32767 : 32768);
}

/**
 * The allowed distance from a 16-bit value, in 16-bit steps. It is above the rounding error of a 32-bit float (about
 * 1/500) and below one step of 24-bit audio (1/256).
 */
const TOLERANCE_STEPS = 0.003;

/** Whether every sample could have come from a 16-bit device. */
export function fitsSixteenBits(samples: Float32Array): boolean {
  for (let index = 0; index < samples.length; index++) {
    const steps = deviceSteps(samples[index]);
    if (!(Math.abs(steps - Math.round(steps)) <= TOLERANCE_STEPS)) return false;
  }
  return true;
}

/** Rescales a 16-bit device's samples in place, from Chromium's scale to a WAV file's, where n is always n / 32768. */
export function restoreSixteenBits(samples: Float32Array): void {
  for (let index = 0; index < samples.length; index++) samples[index] = Math.round(deviceSteps(samples[index])) / 32768;
}

/** Selects the channels to record. Each is the mean of the one or two device channels that `sources` lists for it. */
export function pickChannels(samples: Float32Array, channelCount: number, sources: readonly number[][]): Float32Array {
  if (sources.length === channelCount) return samples;
  const [[first, last = first]] = sources;
  const picked = new Float32Array(samples.length / channelCount);
  for (let frame = 0; frame < picked.length; frame++) {
    picked[frame] = (samples[frame * channelCount + first] + samples[frame * channelCount + last]) / 2;
  }
  return picked;
}

export function peakOf(samples: Float32Array): number {
  let peak = 0;
  for (let index = 0; index < samples.length; index++) peak = Math.max(peak, Math.abs(samples[index]));
  return peak;
}
