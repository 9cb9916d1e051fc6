import { newSamples } from '../../api/capture/port';
import type { Samples } from '../../core/audio';

/** Selects the channels to record. Each is the mean of the one or two channels that `sources` lists for it. */
export function pickChannels(samples: Samples, channelCount: number, sources: readonly number[][]): Samples {
  const isEveryChannel = sources.length === channelCount && sources.every(([first], channel) => first === channel);
  if (isEveryChannel) return samples;
  const picked = newSamples(samples, (samples.length / channelCount) * sources.length);
  sources.forEach(([first, last = first], channel) => {
    for (let from = 0, to = channel; from < samples.length; from += channelCount, to += sources.length) {
      picked[to] = (samples[from + first] + samples[from + last]) / 2;
    }
  });
  return picked;
}

/** The peak of all samples, or of one channel in `channelCount`. */
export function peakOf(samples: Samples, channel = 0, channelCount = 1): number {
  let peak = 0;
  for (let index = channel; index < samples.length; index += channelCount) {
    const size = Math.abs(samples[index]);
    if (size > peak) peak = size;
  }
  return peak;
}
