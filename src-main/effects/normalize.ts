import { blocksOf } from '../analysis/blocks';
import { dbToAmplitude } from '../analysis/decibels';
import { RiffleError } from '../core/error';
import type { Effect } from './effect';

export const normalize: Effect<{ peak: number }> = {
  id: 'normalize',
  label: 'Normalise Peak',
  summary: 'Sets the highest sample to a level, with the same gain on each channel.',
  group: 'level',
  setsCeiling: true,
  perChannel: true,
  parameters: [
    { kind: 'number', key: 'peakDb', label: 'Peak level', unit: 'dBFS', min: -96, max: 0, step: 0.1, default: -1 },
  ],
  presets: [
    { label: 'Full scale', settings: { peakDb: 0 } },
    { label: 'Audiobook', settings: { peakDb: -3 } },
    { label: 'Room for mixing', settings: { peakDb: -6 } },
  ],
  measuredSettings: () => [],
  measure({ audio, channels }, task) {
    let peak = 0;
    for (const { samples } of blocksOf(audio, { start: 0, end: audio.frameCount }, task)) {
      for (const channel of channels) peak = raisePeak(peak, samples, channel, audio.channelCount);
    }
    return { peak };
  },
  plan({ settings }, { peak }) {
    const factor = dbToAmplitude(Number(settings.peakDb)) / peak;
    if (!Number.isFinite(factor)) {
      throw new RiffleError(
        'nothing-to-measure',
        'The audio is silent, so it has no peak to normalise. Choose a part with sound.',
      );
    }
    return { kind: 'gain', factor };
  },
};

function raisePeak(peak: number, samples: Float64Array, channel: number, channelCount: number): number {
  for (let at = channel; at < samples.length; at += channelCount) {
    const level = Math.abs(samples[at]);
    if (level > peak) peak = level;
  }
  return peak;
}
