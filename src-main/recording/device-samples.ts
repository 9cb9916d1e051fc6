/** Chromium turns a 16-bit sample n into n / 32767 when it is positive, and n / 32768 when it is negative. */
function deviceSteps(sample: number): number {
  return sample * (sample > 0 ? 32767 : 32768);
}

/** A 32-bit float is good to about 1/500 of a 16-bit step, and the next finer depth has steps of 1/256. */
const TOLERANCE_STEPS = 0.003;

/** Whether every sample is one that a 16-bit device gives. */
export function fitsSixteenBits(samples: Float32Array): boolean {
  for (let index = 0; index < samples.length; index++) {
    const steps = deviceSteps(samples[index]);
    if (!(Math.abs(steps - Math.round(steps)) <= TOLERANCE_STEPS)) return false;
  }
  return true;
}

/** Puts a 16-bit device's samples back, in place, on the scale of a WAV file, where n is n / 32768. */
export function restoreSixteenBits(samples: Float32Array): void {
  for (let index = 0; index < samples.length; index++) samples[index] = Math.round(deviceSteps(samples[index])) / 32768;
}

/** Each kept channel is the mean of its one or two `sources`. */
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
