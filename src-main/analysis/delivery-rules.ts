// The rules that audiobook, podcast and broadcast files are accepted by.
import type { RuleId, RuleResult, Standard } from '../api/delivery';
import type { Mp3Bitrate, StatsView } from '../api/document-views';
import { formatTime } from '../api/time/time';
import type { AudioShape } from '../core/audio';
import { NOISE_FLOOR_SECONDS } from './noise-floor';

/** All that the rules ask about some audio. */
export interface Delivery extends AudioShape {
  readonly stats: StatsView;
  /** Only when the audio is the whole of an MP3 file, as it is on disk. */
  readonly mp3Kbps?: Mp3Bitrate;
}

type Limits = Partial<Pick<RuleResult, 'min' | 'max'>>;

export const ACX = {
  rmsDb: { min: -23, max: -18 },
  peakDb: -3,
  noiseFloorDb: -60,
  sampleRate: 44_100,
  bitrateKbps: 192,
  minutes: 120,
} as const;

export const LOUDNESS_TARGETS = {
  podcast: { lufs: -16, toleranceLu: 1, truePeakDb: -1 },
  'ebu-r128': { lufs: -23, toleranceLu: 0.5, truePeakDb: -1 },
} as const;

export function judge(standard: Standard, audio: Delivery): RuleResult[] {
  if (standard === 'acx') return judgeAcx(audio);
  const { lufs, toleranceLu, truePeakDb } = LOUDNESS_TARGETS[standard];
  const loudness = { min: lufs - toleranceLu, max: lufs + toleranceLu };
  return [
    level('loudness', 'Loudness', audio.stats.integratedLufs, 'LUFS', loudness),
    level('true-peak', 'True peak', audio.stats.truePeakDb, 'dBTP', { max: truePeakDb }),
  ];
}

function judgeAcx({ stats, sampleRate, frameCount, mp3Kbps }: Delivery): RuleResult[] {
  const seconds = frameCount / sampleRate;
  const floor = level('noise-floor', 'Noise floor', stats.noiseFloorDb, 'dBFS', { max: ACX.noiseFloorDb });
  const kbps = typeof mp3Kbps === 'number' ? mp3Kbps : null;
  return [
    level('rms', 'RMS', stats.rmsDb, 'dBFS', ACX.rmsDb),
    level('peak', 'Peak', stats.peakDb, 'dBFS', { max: ACX.peakDb }),
    seconds < NOISE_FLOOR_SECONDS ? { ...floor, passes: false, measured: 'too short' } : floor,
    rule('sample-rate', 'Sample rate', sampleRate, 'Hz', { min: ACX.sampleRate, max: ACX.sampleRate }),
    {
      ...rule('bit-rate', 'MP3 bit rate', kbps, 'kbit/s', { min: ACX.bitrateKbps }),
      measured: kbps === null ? (mp3Kbps ?? 'not an MP3 file').toString() : `${kbps} kbit/s`,
      required: `constant, at least ${ACX.bitrateKbps} kbit/s`,
    },
    {
      ...rule('length', 'Length', seconds, 's', { max: ACX.minutes * 60 }),
      measured: formatTime(frameCount, sampleRate, 'clock'),
      required: `at most ${ACX.minutes} minutes`,
    },
  ];
}

function rule(id: RuleId, label: string, value: number | null, unit: string, limits: Limits): RuleResult {
  const { min = null, max = null } = limits;
  // Silence has no level, which is under every limit.
  const compared = value ?? -Infinity;
  const passes = compared >= (min ?? -Infinity) && compared <= (max ?? Infinity);
  const range = min === max ? min : min === null ? `at most ${max}` : `${min} to ${max}`;
  return { id, label, passes, value, unit, min, max, measured: `${value} ${unit}`, required: `${range} ${unit}` };
}

/** A level is judged as it is shown, to a hundredth of a decibel, so that the figure never contradicts the verdict. */
function level(id: RuleId, label: string, db: number | null, unit: string, limits: Limits): RuleResult {
  const shown = db === null ? null : Number(db.toFixed(2));
  const measured = shown === null ? 'none' : `${shown.toFixed(2)} ${unit}`;
  return { ...rule(id, label, shown, unit, limits), measured };
}
