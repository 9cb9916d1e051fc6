import type { AudioReader } from '../core/audio';
import { Spectra, spreadCentres, transformFramesFor } from './spectra';

const WINDOW_SECONDS = 0.17;
const BAND_OCTAVES = 1 / 6;
const FLOOR_DB = -200;

/** Long audio is sampled with windows that hold this many samples in all, so the cost does not grow with its length. */
const MOST_SAMPLES = 2 ** 21;

/** A Hann window spreads a tone over bins whose powers add up to this many times its own. */
const HANN_WIDTH_BINS = 1.5;

/** The level of the sixth of an octave around each frequency, averaged over time and channels. A full-scale sine is 0 dB. */
export function averageSpectrum(audio: AudioReader, frequenciesHz: readonly number[]): Float32Array {
  const { sampleRate, channelCount, frameCount } = audio;
  const windowFrames = transformFramesFor(WINDOW_SECONDS, sampleRate);
  const spareFrames = Math.max(0, frameCount - windowFrames);
  const count = Math.ceil(Math.min(1 + (4 * spareFrames) / windowFrames, MOST_SAMPLES / windowFrames / channelCount));
  const centres = spreadCentres(frameCount, windowFrames, count);
  const spectra = new Spectra(audio, [...Array(channelCount).keys()], windowFrames).meanAt(centres);
  return Float32Array.from(frequenciesHz, (hz) => {
    const [from, to] = [-0.5, 0.5].map((side) => (hz * 2 ** (side * BAND_OCTAVES) * windowFrames) / sampleRate);
    const power = spectra.reduce((sum, powers) => sum + powerBetween(powers, from, to), 0);
    return Math.max(FLOOR_DB, 10 * Math.log10(power / channelCount / HANN_WIDTH_BINS));
  });
}

/** `from` and `to` are in bins. A bin that lies partly between them counts in part. */
function powerBetween(powers: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let bin = Math.round(from); bin <= Math.min(Math.round(to), powers.length - 1); bin++) {
    sum += powers[bin] * (Math.min(to, bin + 0.5) - Math.max(from, bin - 0.5));
  }
  return sum;
}
