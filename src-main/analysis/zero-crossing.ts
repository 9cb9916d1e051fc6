import type { AudioReader } from '../core/audio';

/** Half a cycle at 20 Hz. */
const REACH_SECONDS = 0.025;

/** Moving the whole reach is as bad as cutting a channel at this level. */
const COST_OF_REACH = 0.25;

/**
 * The nearest frame that is zero, or is the first after a change of sign. Channels seldom cross together, so a
 * farther crossing wins where the other channels are quieter. The ends of the audio stay put, as does a frame with no
 * crossing in reach.
 */
export function nearestZeroCrossing(audio: AudioReader, frame: number): number {
  const { channelCount, frameCount } = audio;
  if (frame <= 0 || frame >= frameCount) return frame;
  const reach = Math.ceil(audio.sampleRate * REACH_SECONDS);
  const from = Math.max(0, frame - reach - 1);
  const to = Math.min(frameCount, frame + reach + 1);
  const samples = new Float32Array((to - from) * channelCount);
  audio.read(from, to - from, samples);
  const live = channelsWithSound(samples, channelCount);

  let best = frame;
  let bestCost = Infinity;
  for (let candidate = from + 1; candidate < to; candidate++) {
    let crosses = false;
    let step = 0;
    for (const channel of live) {
      const at = (candidate - from) * channelCount + channel;
      if (samples[at] === 0 || samples[at] * samples[at - channelCount] < 0) crosses = true;
      else step = Math.max(step, Math.abs(samples[at]));
    }
    const cost = step + (COST_OF_REACH * Math.abs(candidate - frame)) / reach;
    if (crosses && cost < bestCost) [best, bestCost] = [candidate, cost];
  }
  return best;
}

/** A silent channel would count as crossing everywhere. */
function channelsWithSound(samples: Float32Array, channelCount: number): number[] {
  return Array.from({ length: channelCount }, (_, channel) => channel).filter((channel) => {
    for (let at = channel; at < samples.length; at += channelCount) if (samples[at] !== 0) return true;
    return false;
  });
}
