// A band of frequencies as the effects on a box in the spectrogram see it: its settings, its window and its bins.
import type { EffectParameter, EffectSettings } from '../../api/effect-description';
import { BAND_LIMITS_HZ, type FrequencyBand } from '../../api/frequency-band';
import type { EffectSetup } from '../effect';
import { windowFramesFor } from '../noise/stft';
import { badSetting } from '../settings';
import type { Signal } from '../time/signal';
import { changeSpectra } from './change-spectra';

/** A tone in the middle of a band that is this many bins wide leaks next to nothing outside it. */
const BINS_PER_BAND = 20;
const SHORTEST_WINDOW_SECONDS = 0.005;
const LONGEST_WINDOW_SECONDS = 0.17;
/** A lower edge below this stands for no edge at all. */
const LOWEST_AUDIBLE_HZ = 20;

function edgeParameter(key: keyof FrequencyBand, label: string, defaultHz: number): EffectParameter {
  const [min, max] = BAND_LIMITS_HZ;
  return { kind: 'number', key, label, unit: 'Hz', min, max, step: 1, default: defaultHz, logarithmic: true };
}

export const BAND_PARAMETERS = [edgeParameter('lowHz', 'From', 900), edgeParameter('highHz', 'To', 1100)];

export function bandOf({ lowHz, highHz }: EffectSettings): FrequencyBand {
  return { lowHz: Number(lowHz), highHz: Number(highHz) };
}

/** The band of an effect's settings. Throws if it is empty at this sample rate. */
export function checkedBand({ settings, sampleRate }: EffectSetup): FrequencyBand {
  const band = bandOf(settings);
  if (band.lowHz >= band.highHz) throw badSetting(`The band must end above its start, which is ${band.lowHz} Hz.`);
  if (band.lowHz < sampleRate / 2) return band;
  throw badSetting(`The band must start below ${sampleRate / 2} Hz, which is half the sample rate, not ${band.lowHz}.`);
}

/** The shortest window that keeps both edges of the band sharp. A short one smears a sound less in time. */
export function windowFramesOf({ lowHz, highHz }: FrequencyBand, sampleRate: number): number {
  const narrowestHz = Math.min(highHz - lowHz, lowHz < LOWEST_AUDIBLE_HZ ? Infinity : 4 * lowHz);
  const seconds = Math.min(LONGEST_WINDOW_SECONDS, BINS_PER_BAND / Math.max(1, narrowestHz));
  return windowFramesFor(Math.max(SHORTEST_WINDOW_SECONDS, seconds), sampleRate);
}

/** The band's first bin, and the one after its last. */
export function binsOf({ lowHz, highHz }: FrequencyBand, windowFrames: number, sampleRate: number): [number, number] {
  const binAt = (hz: number): number => Math.min(windowFrames / 2, Math.round((hz * windowFrames) / sampleRate));
  return [binAt(lowHz), binAt(highHz) + 1];
}

/** Multiplies the frequencies inside a band by one factor, and the rest by another. It adds no delay. */
export function filterBand(
  signal: Signal,
  channels: readonly number[],
  band: FrequencyBand,
  factors: { readonly inside: number; readonly outside: number },
): Signal {
  const windowFrames = windowFramesOf(band, signal.sampleRate);
  const [first, end] = binsOf(band, windowFrames, signal.sampleRate);
  const gains = new Float64Array(windowFrames + 2).fill(factors.outside).fill(factors.inside, 2 * first, 2 * end);
  return changeSpectra(signal, channels, windowFrames, (spectrum) => {
    for (let at = 0; at < gains.length; at++) spectrum[at] *= gains[at];
  });
}
