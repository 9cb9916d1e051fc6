import { dbToAmplitude } from '../../analysis/decibels';
import type { EffectSettings } from '../../api/effect-description';
import type { Effect } from '../effect';
import { findClipLevels, type ClipLevel, type FoundLevel } from './clip-levels';
import { patchedReader } from './patched-reader';
import { findClipped, rebuildPeaks } from './rebuild-peaks';

/** Each window is a block of two quarters, with one more on each side. */
const QUARTER_WINDOW_SECONDS = 0.016;

function quarterFramesAt(sampleRate: number): number {
  return Math.ceil(QUARTER_WINDOW_SECONDS * sampleRate);
}

export const declip: Effect<FoundLevel[][]> = {
  id: 'declip',
  label: 'De-clip',
  summary: 'Rebuilds peaks that were cut off by too high a level, and changes nothing else.',
  group: 'clean',
  perChannel: true,
  parameters: [
    { kind: 'number', key: 'maxRiseDb', label: 'Most rise', unit: 'dB', min: 1, max: 30, step: 0.5, default: 20 },
    {
      kind: 'number',
      key: 'marginDb',
      label: 'Margin',
      unit: 'dB',
      min: 0,
      max: 6,
      step: 0.1,
      default: 0,
    },
  ],
  presets: [
    { label: 'Cautious', settings: { maxRiseDb: 3 } },
    { label: 'Rounded corners', settings: { marginDb: 1 } },
  ],
  context(_, sampleRate) {
    const frames = 4 * quarterFramesAt(sampleRate);
    return { beforeFrames: frames, afterFrames: frames };
  },
  measure: ({ audio, channels }, task) => findClipLevels(audio, channels, task),
  measuredSettings: () => [],
  plan({ settings, sampleRate, channels }, found) {
    const mostRise = dbToAmplitude(Number(settings.maxRiseDb));
    const chosen = channels.flatMap((channel) => found[channel] ?? []);
    if (chosen.length === 0)
      return { kind: 'gain', factor: 1, note: 'De-clip found no clipping, and changed nothing.' };
    const levels = found.map((ofChannel) => ofChannel.map((level) => withMargin(level, settings)));
    const passesFullScale = chosen.some(({ high, likelyPeak }) => Math.min(likelyPeak, high * mostRise) > 1);
    const quarterFrames = quarterFramesAt(sampleRate);
    return {
      kind: 'reader',
      warnsOfPeaks: true,
      note: passesFullScale
        ? 'The rebuilt peaks are likely to pass full scale. Normalise or limit the audio before you save it.'
        : undefined,
      open: (input) =>
        patchedReader(input, {
          blockFrames: 2 * quarterFrames,
          marginFrames: quarterFrames,
          isAdded: true,
          patch({ samples, channel }) {
            const clipped = findClipped(samples, levels[channel] ?? [], sampleRate);
            return clipped.length > 0 ? rebuildPeaks(samples, clipped, sampleRate, mostRise) : null;
          },
        }),
    };
  },
};

function withMargin(level: ClipLevel, { marginDb }: EffectSettings): ClipLevel {
  return { ...level, low: level.low * dbToAmplitude(-Number(marginDb)) };
}
