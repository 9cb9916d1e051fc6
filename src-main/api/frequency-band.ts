import * as v from 'valibot';
import { between } from './call';

/** The frequencies that a box in the spectrogram covers. */
export interface FrequencyBand {
  readonly lowHz: number;
  readonly highHz: number;
}

/** The lowest and highest edge that a band may have. */
export const BAND_LIMITS_HZ = [1, 5_000_000] as const;

export const frequencyBand: v.GenericSchema<FrequencyBand> = v.pipe(
  v.strictObject({ lowHz: between(...BAND_LIMITS_HZ), highHz: between(...BAND_LIMITS_HZ) }),
  v.check(({ lowHz, highHz }) => lowHz < highHz, 'A band must end above its start'),
);
