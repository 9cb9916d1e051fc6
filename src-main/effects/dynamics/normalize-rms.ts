import { blocksOf } from '../../analysis/blocks';
import { dbToAmplitude } from '../../analysis/decibels';
import { RiffleError } from '../../core/error';
import type { Effect } from '../effect';
import { decibels } from './controls';

export const normalizeRms: Effect<{ rms: number; peak: number }> = {
  id: 'normalize-rms',
  label: 'Normalise RMS',
  summary: 'Sets the average level, with the same gain on each channel.',
  group: 'level',
  perChannel: true,
  parameters: [decibels('rmsDb', 'RMS level', [-70, 0], -20, 'dBFS')],
  presets: [
    { label: 'Quiet', settings: { rmsDb: -26 } },
    { label: 'Loud', settings: { rmsDb: -16 } },
  ],
  measuredSettings: () => [],
  measure({ audio, channels }, task) {
    let [squares, peak] = [0, 0];
    for (const { samples } of blocksOf(audio, { start: 0, end: audio.frameCount }, task)) {
      for (const channel of channels) {
        const levels = levelsOf(samples, channel, audio.channelCount);
        squares += levels.squares;
        peak = Math.max(peak, levels.peak);
      }
    }
    return { rms: Math.sqrt(squares / (audio.frameCount * channels.length)), peak };
  },
  plan({ settings }, { rms, peak }) {
    const factor = dbToAmplitude(Number(settings.rmsDb)) / rms;
    if (!Number.isFinite(factor)) {
      throw new RiffleError(
        'nothing-to-measure',
        'The audio is silent, so it has no level to normalise. Choose a part with sound.',
      );
    }
    const overDb = 20 * Math.log10(peak * factor);
    const note = `At this level the peaks pass full scale by ${Math.max(0.1, overDb).toFixed(1)} dB, and will clip unless the Limiter follows.`;
    return { kind: 'gain', factor, warnsOfPeaks: true, note: overDb > 1e-6 ? note : undefined };
  },
};

function levelsOf(samples: Float64Array, channel: number, channelCount: number): { squares: number; peak: number } {
  let [squares, peak] = [0, 0];
  for (let at = channel; at < samples.length; at += channelCount) {
    squares += samples[at] * samples[at];
    peak = Math.max(peak, Math.abs(samples[at]));
  }
  return { squares, peak };
}
