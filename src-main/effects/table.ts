import { RiffleError } from '../core/error';
import { highPass, lowPass } from './butterworth';
import type { Effect } from './effect';
import { fadeIn, fadeOut } from './fade';
import { gain } from './gain';
import { humNotch } from './hum-notch';
import { invert } from './invert';
import { loudness } from './loudness';
import { normalize } from './normalize';
import { removeDc } from './remove-dc';
import { reverse } from './reverse';
import { shortenSilences } from './shorten-silences';

/** In the order of the menu. */
export const EFFECTS: readonly Effect[] = [
  gain,
  normalize,
  loudness,
  fadeIn,
  fadeOut,
  reverse,
  invert,
  removeDc,
  highPass,
  lowPass,
  humNotch,
  shortenSilences,
];

export function findEffect(id: string): Effect {
  const effect = EFFECTS.find((candidate) => candidate.id === id);
  if (!effect) throw new RiffleError('unknown-effect', `There is no effect called "${id}".`);
  return effect;
}
