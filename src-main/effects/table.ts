import type { EffectDescription } from '../api/effect-description';
import { RiffleError } from '../core/error';
import { suggestion } from '../core/suggestion';
import { highPass, lowPass } from './butterworth';
import { compress } from './dynamics/compress';
import { deEss } from './dynamics/de-ess';
import { gate } from './dynamics/gate';
import { levelSpeech } from './dynamics/level-speech';
import { limit } from './dynamics/limit';
import { normalizeRms } from './dynamics/normalize-rms';
import type { Effect } from './effect';
import { equaliser } from './equaliser';
import { fadeIn, fadeOut } from './fade';
import { gain } from './gain';
import { humNotch } from './hum-notch';
import { invert } from './invert';
import { loudness } from './loudness';
import { cleanSpeech } from './noise/clean-speech';
import { reduceNoise } from './noise/reduce-noise';
import { normalize } from './normalize';
import { removeDc } from './remove-dc';
import { declick } from './repair/declick';
import { declip } from './repair/declip';
import { reverse } from './reverse';
import { quoted } from './settings';
import { shortenSilences } from './shorten-silences';
import { heal } from './spectral/heal';
import { turnDownBand } from './spectral/turn-down-band';
import { pitch, speed, tempo } from './time/tempo-pitch-speed';

/** The menu has them in this order, within each group. */
export const EFFECTS: readonly Effect[] = [
  gain,
  normalize,
  loudness,
  normalizeRms,
  levelSpeech,
  fadeIn,
  fadeOut,
  reverse,
  invert,
  cleanSpeech,
  reduceNoise,
  declick,
  declip,
  deEss,
  turnDownBand,
  heal,
  removeDc,
  equaliser,
  highPass,
  lowPass,
  compress,
  limit,
  gate,
  humNotch,
  tempo,
  pitch,
  speed,
  shortenSilences,
];

/** An effect without its code, which cannot be sent to the page or printed. */
export function describeEffect(effect: Effect): EffectDescription {
  const { id, label, summary, group, parameters, presets, perChannel, curve, reducesGain, removesNoise, takesBand } =
    effect;
  return { id, label, summary, group, parameters, presets, perChannel, curve, reducesGain, removesNoise, takesBand };
}

export function findEffect(id: string): Effect {
  const effect = EFFECTS.find((candidate) => candidate.id === id);
  if (effect) return effect;
  const ids = EFFECTS.map((known) => known.id);
  throw new RiffleError(
    'unknown-effect',
    `There is no effect called ${quoted(id)}.${suggestion(id, ids)} The effects are ${ids.join(', ')}.`,
  );
}
