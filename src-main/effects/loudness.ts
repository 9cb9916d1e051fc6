import { clipLevels } from '../analysis/clipping';
import { dbToAmplitude } from '../analysis/decibels';
import { measureStats } from '../analysis/statistics';
import { shapeOf, type AudioReader } from '../core/audio';
import { RiffleError } from '../core/error';
import { stage, type Task } from '../core/task';
import { multiply } from '../kernels/multiply';
import { limitPeaks } from './dynamics/limiter';
import type { Effect, EffectInput, EffectSetup } from './effect';

/** A loudness this close to the target counts as reaching it. The note gives only one decimal place. */
const NOTABLE_LU = 0.05;

/** Limiting takes away some loudness, so the gain is found by trial. */
const MAX_TRIALS = 4;

/** Deeper limiting would ruin the sound. */
const MAX_LIMITING_DB = 12;

interface Levels {
  readonly lufs: number;
  readonly truePeakDb: number;
}

/** What brings the audio to the target, and the loudness that it then has. */
interface Adjustment {
  /** The gain into the limiter. Null when no limiter is needed. */
  readonly limiterGainDb: number | null;
  /** The constant gain, after any limiter. */
  readonly gainDb: number;
  readonly lufs: number;
}

interface Measurement extends Levels {
  /** What the trials found, if the limiter was needed, and the target that they were for. */
  readonly limiting?: Adjustment & { readonly targetLufs: number };
}

export const loudness: Effect<Measurement> = {
  id: 'loudness',
  label: 'Normalise Loudness',
  summary: 'Sets how loud the audio sounds, and keeps its true peak under a ceiling.',
  group: 'level',
  setsCeiling: true,
  perChannel: true,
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
    {
      kind: 'choice',
      key: 'peaks',
      label: 'At the ceiling',
      choices: [
        { label: 'Use less gain', value: 'hold' },
        { label: 'Limit the peaks', value: 'limit' },
      ],
      default: 'hold',
    },
  ],
  presets: [
    { label: 'Streaming', settings: { targetLufs: -14 } },
    { label: 'Podcast', settings: { targetLufs: -16 } },
    { label: 'Broadcast', settings: { targetLufs: -23 } },
  ],
  measuredSettings: ({ peaks }) => (peaks === 'limit' ? ['peaks', 'targetLufs', 'ceilingDb'] : []),
  measure(input, task) {
    const { audio, settings } = input;
    const trials = settings.peaks === 'limit' ? MAX_TRIALS : 0;
    const levels = measureLevels(audio, input, stage(task, 0, 1 / (trials + 1)));
    const { limiterGainDb } = adjustmentFor(input, levels);
    if (limiterGainDb === null) return levels;
    const found = findLimiterGain(input, limiterGainDb, headroomOf(input, levels) + MAX_LIMITING_DB, task);
    return { ...levels, limiting: { ...found, targetLufs: Number(settings.targetLufs) } };
  },
  plan(setup, measurement) {
    const { limiterGainDb, gainDb, lufs } = adjustmentFor(setup, measurement);
    const [factor, note] = [dbToAmplitude(gainDb), shortfallNote(setup, lufs)];
    if (limiterGainDb === null) return { kind: 'gain', factor, note };
    return { kind: 'reader', open: (input) => amplified(limited(input, limiterGainDb), factor), note };
  },
};

function headroomOf({ settings }: EffectSetup, { truePeakDb }: Levels): number {
  return Number(settings.ceilingDb) - truePeakDb;
}

/** Until there have been trials for this target, the limiter's gain is a first guess. */
function adjustmentFor(setup: EffectSetup, { limiting, ...levels }: Measurement): Adjustment {
  const targetLufs = Number(setup.settings.targetLufs);
  const [wantedDb, headroomDb] = [targetLufs - levels.lufs, headroomOf(setup, levels)];
  if (setup.settings.peaks !== 'limit' || wantedDb <= headroomDb) {
    const gainDb = Math.min(wantedDb, headroomDb);
    return { limiterGainDb: null, gainDb, lufs: levels.lufs + gainDb };
  }
  if (limiting?.targetLufs === targetLufs) return limiting;
  return { limiterGainDb: Math.min(wantedDb, headroomDb + MAX_LIMITING_DB), gainDb: 0, lufs: targetLufs };
}

function limited({ audio, channels, settings }: EffectInput, gainDb: number): AudioReader {
  return limitPeaks(audio, {
    channels,
    gain: dbToAmplitude(gainDb),
    ceiling: dbToAmplitude(Number(settings.ceilingDb)),
  });
}

function amplified(audio: AudioReader, factor: number): AudioReader {
  return {
    ...shapeOf(audio),
    read(startFrame, frameCount, target) {
      audio.read(startFrame, frameCount, target);
      multiply(target.subarray(0, frameCount * audio.channelCount), factor);
    },
  };
}

function measureLevels(audio: AudioReader, { channels, channelMask }: EffectInput, task: Task): Levels {
  const stats = measureStats(audio, { channelMask, clipLevels: clipLevels('f32'), loudnessChannels: channels }, task);
  if (stats.integratedLufs === null) {
    throw new RiffleError(
      'nothing-to-measure',
      'Loudness needs at least 0.4 seconds of sound above -70 LUFS. Choose a longer or louder part, or normalise the peak.',
    );
  }
  const peaks = channels.map((channel) => stats.channels[channel].truePeakDb ?? -Infinity);
  return { lufs: stats.integratedLufs, truePeakDb: Math.max(...peaks) };
}

function findLimiterGain(input: EffectInput, firstGainDb: number, maxGainDb: number, task: Task): Adjustment {
  const { settings } = input;
  const [targetLufs, ceilingDb] = [Number(settings.targetLufs), Number(settings.ceilingDb)];
  let gainDb = firstGainDb;
  let previous = { gainDb, lufs: NaN };
  for (let trial = 1; ; trial++) {
    const trialTask = stage(task, trial / (MAX_TRIALS + 1), (trial + 1) / (MAX_TRIALS + 1));
    const { lufs, truePeakDb } = measureLevels(limited(input, gainDb), input, trialTask);
    const shortLu = targetLufs - lufs;
    if (Math.abs(shortLu) < NOTABLE_LU || trial === MAX_TRIALS || (shortLu > 0 && gainDb === maxGainDb)) {
      // The limiter can leave a peak slightly too high, and the last trial can overshoot the target.
      const trimDb = Math.min(0, ceilingDb - truePeakDb, shortLu);
      return { limiterGainDb: gainDb, gainDb: trimDb, lufs: lufs + trimDb };
    }
    const luPerDb = trial === 1 ? 1 : Math.max(0.05, (lufs - previous.lufs) / (gainDb - previous.gainDb));
    previous = { gainDb, lufs };
    gainDb = Math.min(maxGainDb, gainDb + shortLu / luPerDb);
  }
}

function shortfallNote({ settings }: EffectSetup, lufs: number): string | undefined {
  if (Number(settings.targetLufs) - lufs <= NOTABLE_LU) return undefined;
  const ceiling = `The ceiling of ${settings.ceilingDb} dBTP`;
  return `${ceiling} held the loudness at ${lufs.toFixed(1)} LUFS, short of ${settings.targetLufs} LUFS.`;
}
