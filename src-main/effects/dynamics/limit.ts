import { dbToAmplitude } from '../../analysis/decibels';
import type { EffectSettings } from '../../api/effect-description';
import { sliceReader, type AudioReader } from '../../core/audio';
import { CELL_REACH_FRAMES } from '../../kernels/cell-peaks';
import type { Effect, EffectContext, EffectInput } from '../effect';
import { decibels, milliseconds } from './controls';
import { limiterReach, limitPeaks, USUAL_TIMING, type LimiterTiming } from './limiter';

/** The limiter aims this far under the ceiling, which covers the error of its own meter. */
const MARGIN_DB = 0.03;

export const limit: Effect = {
  id: 'limit',
  label: 'Limiter',
  summary: 'Turns down only the peaks that would pass a ceiling, including those between samples.',
  group: 'dynamics',
  setsCeiling: true,
  perChannel: true,
  blendsEdges: true,
  curve: 'dynamics',
  reducesGain: true,
  parameters: [
    decibels('ceilingDb', 'Ceiling', [-30, 0], -1, 'dBTP'),
    decibels('inputGainDb', 'Input gain', [0, 30], 0),
    decibels('kneeDb', 'Knee', [0, 12], 0),
    milliseconds('lookAheadMs', 'Look-ahead', [1, 20], USUAL_TIMING.lookAheadMs),
    milliseconds('releaseMs', 'Release', [10, 1000], USUAL_TIMING.releaseMs),
  ],
  presets: [
    { label: 'Louder by 6 dB', settings: { inputGainDb: 6 } },
    { label: 'Soft', settings: { kneeDb: 6, lookAheadMs: 10, releaseMs: 200 } },
    { label: 'Before MP3', settings: { ceilingDb: -2 } },
    { label: 'Audiobook', settings: { ceilingDb: -3.5 } },
  ],
  context: contextOf,
  plan: ({ settings }) => ({ kind: 'reader', open: limited, makeUpDb: Number(settings.inputGainDb) }),
};

function timingOf({ lookAheadMs, releaseMs }: EffectSettings): LimiterTiming {
  return { lookAheadMs: Number(lookAheadMs), releaseMs: Number(releaseMs) };
}

function contextOf(settings: EffectSettings, sampleRate: number): EffectContext {
  const [first, second] = [timingOf(settings), USUAL_TIMING].map((timing) => limiterReach(timing, sampleRate));
  return {
    beforeFrames: first.beforeFrames + second.beforeFrames,
    afterFrames: first.afterFrames + second.afterFrames,
  };
}

function limited({ withContext, frameCount, sampleRate, channels, settings }: EffectInput): AudioReader {
  const { beforeFrames } = contextOf(settings, sampleRate);
  // Silence before the selection is dropped, so that the limiter sees where the file starts.
  const leadFrames = isSilentBefore(withContext, beforeFrames) ? 0 : beforeFrames;
  const input = sliceReader(withContext, { start: beforeFrames - leadFrames, end: withContext.frameCount });
  const ceiling = dbToAmplitude(Number(settings.ceilingDb) - MARGIN_DB);
  const gain = dbToAmplitude(Number(settings.inputGainDb));
  const once = limitPeaks(input, {
    channels,
    gain,
    ceiling,
    kneeDb: Number(settings.kneeDb),
    timing: timingOf(settings),
  });
  // A gain that moves quickly reshapes the wave between samples, so a second pass takes out what that adds.
  const twice = limitPeaks(once, { channels, gain: 1, ceiling });
  return sliceReader(twice, { start: leadFrames, end: leadFrames + frameCount });
}

function isSilentBefore(audio: AudioReader, frame: number): boolean {
  const samples = new Float64Array(CELL_REACH_FRAMES * audio.channelCount);
  audio.read(frame - CELL_REACH_FRAMES, CELL_REACH_FRAMES, samples);
  return samples.every((sample) => sample === 0);
}
