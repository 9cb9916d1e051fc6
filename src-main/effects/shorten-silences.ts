import { findSounds } from '../analysis/silence';
import type { Effect } from './effect';

export const shortenSilences: Effect = {
  id: 'shorten-silences',
  label: 'Shorten Silences',
  summary: 'Cuts the middle out of each long pause.',
  group: 'time',
  perChannel: false,
  measures: true,
  parameters: [
    {
      kind: 'number',
      key: 'thresholdDb',
      label: 'Quieter than',
      unit: 'dBFS',
      min: -120,
      max: 0,
      step: 1,
      default: -45,
    },
    {
      kind: 'number',
      key: 'minSilenceSeconds',
      label: 'For at least',
      unit: 's',
      min: 0.05,
      max: 600,
      step: 0.05,
      default: 1,
      logarithmic: true,
    },
    { kind: 'number', key: 'keepSeconds', label: 'Shorten to', unit: 's', min: 0, max: 10, step: 0.05, default: 0.5 },
  ],
  run({ audio, settings, task }) {
    const minSilenceSeconds = Number(settings.minSilenceSeconds);
    const sounds = findSounds(
      audio,
      { thresholdDb: Number(settings.thresholdDb), minSilenceSeconds, paddingSeconds: 0 },
      task,
    );
    const keepFrames = Math.round(Number(settings.keepSeconds) * audio.sampleRate);
    const shortestFrames = Math.max(keepFrames + 1, Math.round(minSilenceSeconds * audio.sampleRate));
    const ranges = [...sounds.map(({ start }) => start), audio.frameCount]
      .map((end, index) => ({ start: index > 0 ? sounds[index - 1].end : 0, end }))
      .filter(({ start, end }) => end - start >= shortestFrames)
      .map(({ start, end }) => ({ start: start + Math.ceil(keepFrames / 2), end: end - Math.floor(keepFrames / 2) }));
    const note =
      ranges.length === 0 ? 'No silence was long enough to shorten. Try a higher level or a shorter time.' : undefined;
    return { kind: 'cuts', ranges, note };
  },
};
