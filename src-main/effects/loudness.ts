import { clipLevels } from '../analysis/clipping';
import { dbToAmplitude } from '../analysis/decibels';
import { measureStats } from '../analysis/statistics';
import { RiffleError } from '../core/error';
import { amplify } from './change-channels';
import type { Effect } from './effect';

/** A smaller shortfall would not show in the figures of the note. */
const NOTABLE_LU = 0.05;

export const loudness: Effect = {
  id: 'loudness',
  label: 'Normalise Loudness',
  summary: 'Sets the loudness with one steady gain, which stops short if the true peak would pass the ceiling.',
  group: 'level',
  perChannel: true,
  measures: true,
  parameters: [
    {
      kind: 'number',
      key: 'targetLufs',
      label: 'Loudness',
      unit: 'LUFS',
      min: -70,
      max: 0,
      step: 0.1,
      default: -16,
      presets: [
        { label: 'Streaming', value: -14 },
        { label: 'Podcast', value: -16 },
        { label: 'Broadcast', value: -23 },
      ],
    },
    {
      kind: 'number',
      key: 'ceilingDb',
      label: 'True-peak ceiling',
      unit: 'dBTP',
      min: -20,
      max: 0,
      step: 0.1,
      default: -1,
    },
  ],
  run(input) {
    const { audio, channels, channelMask, settings, task } = input;
    const stats = measureStats(audio, { channelMask, clipLevels: clipLevels('f32'), loudnessChannels: channels }, task);
    if (stats.integratedLufs === null) {
      throw new RiffleError(
        'nothing-to-measure',
        'Loudness needs at least 0.4 seconds of sound above -70 LUFS. Choose a longer or louder part, or normalise the peak.',
      );
    }
    const truePeakDb = Math.max(...channels.map((channel) => stats.channels[channel].truePeakDb ?? -Infinity));
    const wantedDb = Number(settings.targetLufs) - stats.integratedLufs;
    const gainDb = Math.min(wantedDb, Number(settings.ceilingDb) - truePeakDb);
    const note =
      `The ceiling of ${settings.ceilingDb} dBTP held the loudness at ${(stats.integratedLufs + gainDb).toFixed(1)} LUFS, ` +
      `short of ${settings.targetLufs} LUFS.`;
    return amplify(input, dbToAmplitude(gainDb), wantedDb - gainDb > NOTABLE_LU ? note : undefined);
  },
};
