import { BAND_LIMITS_HZ } from '../../src-main/api/frequency-band';
import { frequencyAt, positionOf, type FrequencyAxis } from '../../src-main/api/spectrogram';
import { preferences } from '../state/preferences.svelte';
import type { Tab } from '../state/tab.svelte';
import { clamp } from './viewport';

const LOWEST_LOGARITHMIC_HZ = 20;
/** The closest zoom, as a part of the whole axis. */
const NARROWEST = 1 / 256;

/** The axis with every frequency on it. */
export function wholeAxis(sampleRate: number): FrequencyAxis {
  const scale = preferences.values.spectrogramScale;
  const highHz = sampleRate / 2;
  return { scale, lowHz: scale === 'linear' ? 0 : Math.min(LOWEST_LOGARITHMIC_HZ, highHz / 100), highHz };
}

/** The axis of a tab's spectrogram. */
export function axisOf({ view, frequencyZoom }: Tab): FrequencyAxis {
  const whole = wholeAxis(view.sampleRate);
  if (!frequencyZoom) return whole;
  // A zoom stores its lowest frequency as at least 1 Hz, which here stands for the bottom of the axis.
  const lowHz = frequencyZoom.lowHz > 1 ? frequencyZoom.lowHz : whole.lowHz;
  const highHz = Math.min(whole.highHz, frequencyZoom.highHz);
  return lowHz < highHz ? { ...whole, lowHz, highHz } : whole;
}

/** Zooms in by `factor`, and moves the frequency at position `from` of the lane to position `to`. */
export function showFrequencies(tab: Tab, from: number, to: number, factor: number): void {
  const [whole, axis] = [wholeAxis(tab.view.sampleRate), axisOf(tab)];
  const [low, high] = [axis.lowHz, axis.highHz].map((hz) => positionOf(whole, hz));
  const span = clamp((high - low) / factor, NARROWEST, 1);
  const start = clamp(low + from * (high - low) - to * span, 0, 1 - span);
  const [lowHz, highHz] = [
    Math.max(1, frequencyAt(whole, start)),
    Math.min(BAND_LIMITS_HZ[1], frequencyAt(whole, start + span)),
  ];
  tab.frequencyZoom = span < 0.999 && lowHz < highHz ? { lowHz, highHz } : null;
}

/** Zooms so that the frequency at a position, from 0 at the bottom to 1 at the top, stays there. */
export function zoomFrequencies(tab: Tab, position: number, factor: number): void {
  showFrequencies(tab, position, position, factor);
}

/** Scrolls upwards by a part of the lane's height. */
export function scrollFrequencies(tab: Tab, by: number): void {
  showFrequencies(tab, by, 0, 1);
}
