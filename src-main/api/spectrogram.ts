import * as v from 'valibot';
import { between, whole } from './call';

export const FREQUENCY_SCALES = ['linear', 'logarithmic'] as const;
export const WINDOW_SIZES = [128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768] as const;

/** A shade of 0 stands for this level, and 255 for a full-scale sine. */
export const SPECTROGRAM_FLOOR_DB = -120;

export const frequencyAxisEntries = {
  scale: v.picklist(FREQUENCY_SCALES),
  /** The frequencies at the two ends. On a logarithmic axis the lower is above 0. */
  lowHz: between(0, 1e10),
  highHz: between(0, 1e10),
};

export const spectrogramEntries = {
  ...frequencyAxisEntries,
  firstChannel: whole(0, 65535),
  channelCount: whole(1, 64),
  rowCount: whole(1, 2048),
  /** Null is a length that suits the scale and the sample rate. */
  windowFrames: v.nullable(v.picklist(WINDOW_SIZES)),
};

export type FrequencyAxis = v.InferOutput<v.ObjectSchema<typeof frequencyAxisEntries, undefined>>;
/** What a column of the spectrogram holds, wherever it lies in time. */
export type SpectrogramShape = v.InferOutput<v.ObjectSchema<typeof spectrogramEntries, undefined>>;

export interface SpectrogramView {
  /** Column after column. Each has, for each channel, the rows from the highest frequency down. */
  readonly shades: Uint8Array;
  /** How much of it shows every sound, from 0 to 1. The rest is sampled, and asking again refines more. */
  readonly refined: number;
}

/** The frequency at a position on an axis, which runs from 0 at its low end to 1 at its high end. */
export function frequencyAt({ scale, lowHz, highHz }: FrequencyAxis, position: number): number {
  return scale === 'linear' ? lowHz + (highHz - lowHz) * position : lowHz * (highHz / lowHz) ** position;
}

export function positionOf({ scale, lowHz, highHz }: FrequencyAxis, hz: number): number {
  return scale === 'linear' ? (hz - lowHz) / (highHz - lowHz) : Math.log(hz / lowHz) / Math.log(highHz / lowHz);
}

export function shadeOf(levelDb: number): number {
  return 255 * (1 - levelDb / SPECTROGRAM_FLOOR_DB);
}

export function levelOfShade(shade: number): number {
  return SPECTROGRAM_FLOOR_DB * (1 - shade / 255);
}
