import type { FrequencyPlotView } from '../api/document-views';
import type { AudioReader } from '../core/audio';
import { Spectra, spreadCentres, transformFramesFor, WINDOWS } from './spectra';

/** Long enough to tell 50 Hz hum from 60 Hz. */
const WINDOW_SECONDS = 0.68;
const SHORTEST_WINDOW_FRAMES = 16;
/** A flat-top window hears only its middle, so windows must overlap this much to weigh all of the audio alike. */
const HOPS_PER_WINDOW = 5;
const FLOOR_DB = -200;

/** Long audio is sampled with windows that hold this many samples in all, so the cost does not grow with its length. */
const MOST_SAMPLES = 2 ** 25;

/** The average spectrum of each of `channels`. Audio that is shorter than the window gets the longest that fits. */
export function frequencyPlot(audio: AudioReader, channels: readonly number[]): FrequencyPlotView {
  const { sampleRate, channelCount, frameCount } = audio;
  const fitting = Math.max(SHORTEST_WINDOW_FRAMES, 2 ** Math.floor(Math.log2(frameCount)));
  const windowFrames = transformFramesFor(WINDOW_SECONDS, sampleRate, {
    least: SHORTEST_WINDOW_FRAMES,
    most: Math.min(65536, fitting),
  });
  const wanted = 1 + Math.ceil((HOPS_PER_WINDOW * Math.max(0, frameCount - windowFrames)) / windowFrames);
  const count = Math.min(wanted, Math.ceil(MOST_SAMPLES / windowFrames / channelCount));
  const spectra = new Spectra(audio, channels, windowFrames, WINDOWS.flatTop);
  const levelsDb = spectra
    .meanAt(spreadCentres(frameCount, windowFrames, count))
    .map((powers) => Float32Array.from(powers, (power) => Math.max(FLOOR_DB, 10 * Math.log10(power))));
  return { binHz: sampleRate / windowFrames, levelsDb, isSampled: count < wanted };
}
