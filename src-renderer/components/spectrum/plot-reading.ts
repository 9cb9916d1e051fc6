// Reads levels and peaks from the curves of a frequency plot.
import type { FrequencyPlotView } from '../../../src-main/api/document-views';
import { frequencyAt, type FrequencyAxis } from '../../../src-main/api/spectrogram';

/** The plot's window spreads a tone over this many bins on each side. */
const LOBE_BINS = 5;
/** The keys step between peaks that are the highest within a semitone, and no further than this below the highest of all. */
const PEAK_RANGE_DB = 50;
const SEMITONE = 2 ** (1 / 12);

/** For each bin, the level of the loudest channel. */
export function loudestOf({ levelsDb }: FrequencyPlotView): Float32Array {
  return levelsDb.reduce((loudest, levels) => loudest.map((level, bin) => Math.max(level, levels[bin])));
}

/** The highest of the bins nearest to `from` and `to`, and those between. */
function highestBin(levels: Float32Array, from: number, to: number): number {
  let highest = Math.min(levels.length - 1, Math.max(0, Math.round(from)));
  for (let bin = highest; bin <= Math.min(levels.length - 1, Math.round(to)); bin++)
    if (levels[bin] > levels[highest]) highest = bin;
  return highest;
}

/** The centre of the power around a bin, which for a tone is its frequency, even between two bins. */
function centreBin(levels: Float32Array, bin: number): number {
  let [moment, total] = [0, 0];
  for (let at = Math.max(0, bin - LOBE_BINS); at <= Math.min(levels.length - 1, bin + LOBE_BINS); at++) {
    const power = 10 ** (levels[at] / 10);
    [moment, total] = [moment + at * power, total + power];
  }
  return moment / total;
}

/** The frequency of the highest peak from `fromHz` to `toHz`. On a slope, it is the middle of those. */
export function peakBetween(loudest: Float32Array, binHz: number, fromHz: number, toHz: number): number {
  const bin = highestBin(loudest, fromHz / binHz, toHz / binHz);
  const isPeak = highestBin(loudest, bin - LOBE_BINS, bin + LOBE_BINS) === bin;
  return isPeak ? centreBin(loudest, bin) * binHz : (fromHz + toHz) / 2;
}

/** The frequency of the next peak above or below `hz`, if there is one. */
export function nextPeak(loudest: Float32Array, binHz: number, hz: number, direction: 1 | -1): number | null {
  const leastDb = loudest[highestBin(loudest, 0, Infinity)] - PEAK_RANGE_DB;
  for (let bin = Math.round(hz / binHz) + direction * LOBE_BINS; bin > 0 && bin < loudest.length; bin += direction) {
    const reach = Math.max(LOBE_BINS, bin * (SEMITONE - 1));
    const mayBePeak = loudest[bin] > leastDb && loudest[bin] > loudest[bin - 1];
    if (mayBePeak && highestBin(loudest, bin - reach, bin + reach) === bin) return centreBin(loudest, bin) * binHz;
  }
  return null;
}

/** Each channel's level. There are none above half the plot's sample rate. */
export function levelsAt({ levelsDb, binHz }: FrequencyPlotView, hz: number): number[] {
  return levelsDb.flatMap((levels) => levels[Math.round(hz / binHz)] ?? []);
}

/** A curve as `count` evenly spaced levels along an axis. Each is the highest in its step, so that a tone keeps its level. */
export function curveOf(levels: Float32Array, binHz: number, axis: FrequencyAxis, count: number): number[] {
  const binAt = (step: number): number => frequencyAt(axis, step / (count - 1)) / binHz;
  const steps = [...Array(count).keys()].filter((step) => binAt(step) < levels.length - 0.5);
  return steps.map((step) => {
    const [from, bin, to] = [binAt(step - 0.5), binAt(step), binAt(step + 0.5)];
    if (to - from >= 1) return levels[highestBin(levels, from, to)];
    const below = Math.floor(bin);
    return levels[below] + ((levels[below + 1] ?? levels[below]) - levels[below]) * (bin - below);
  });
}
