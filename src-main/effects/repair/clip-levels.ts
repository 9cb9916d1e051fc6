// Finds the levels at which audio was clipped. Clipping leaves a pile of samples at the top of the waveform, with few
// just below it, whereas a natural peak has more samples the further down one looks.
import { takeChannel, type AudioReader } from '../../core/audio';
import type { Task } from '../../core/task';
import { multiply } from '../../kernels/multiply';

/** A band of values, all of one sign, in which clipped samples lie. It has a width only if noise was added afterwards. */
export interface ClipLevel {
  readonly sign: 1 | -1;
  /** The ends of the band, as magnitudes. */
  readonly low: number;
  readonly high: number;
}

export interface FoundLevel extends ClipLevel {
  /** The samples that were seen in the band. */
  readonly count: number;
  /** A rough estimate of the highest magnitude that was cut off. */
  readonly likelyPeak: number;
}

/** Each stretch of this length is searched alone, so that a louder part of the file cannot hide a clipped part. */
const STRETCH_SECONDS = 0.2;
/** The widest pile, as a part of its level. */
const WIDEST_PILE = 1 / 128;
/** A pile must have few samples below it, to this many times its own width. */
const CLEARANCE = 8;
const FLAT_RUN = 3;
/** A pile that noise has widened could be chance, and is believed only with this many samples in the whole selection. */
const FEWEST_NOISY_SAMPLES = 12;
const MOST_LEVELS = 32;

/** The step between sample values, if they are whole multiples of one, as those from an integer format are. Else 0. */
function quantumOf(samples: Float64Array): number {
  const sorted = samples.slice().sort();
  const steps = sorted.subarray(1).map((value, at) => value - sorted[at]);
  const least = steps.reduce((best, step) => (step > 0 && step < best ? step : best), Infinity);
  const isWhole = (ratio: number): boolean => ratio > 16 || Math.abs(ratio - Math.round(ratio)) < 0.05;
  return steps.every((step) => isWhole(step / least)) ? least : 0;
}

function countUpTo(sorted: Float64Array, limit: number): number {
  let count = 0;
  while (count < sorted.length && sorted[count] <= limit) count++;
  return count;
}

/** The width of the pile at the top of some rising `depths`, or null if they have none. */
function pileWidth(depths: Float64Array, widest: number, quantum: number): number | null {
  for (let width = 0; width <= widest; width = Math.max(2 * width, quantum, widest / 4096)) {
    const count = countUpTo(depths, width);
    const withBelow = countUpTo(depths, CLEARANCE * Math.max(width, quantum));
    if (count >= FLAT_RUN && withBelow <= 1.4 * count) return quantum <= 4 * widest ? width : null;
  }
  return null;
}

/** The longest run at or above `low`, and the highest that any would have reached as a parabola with its edges' slopes. */
function describeRuns(samples: Float64Array, low: number): { longest: number; likelyPeak: number } {
  let longest = 0;
  let likelyPeak = low;
  for (let start = 0, end = 0; start < samples.length; start = ++end) {
    while (samples[end] >= low) end++;
    longest = Math.max(longest, end - start);
    if (end === start || start < 2 || end + 2 > samples.length) continue;
    const slope = (samples[start - 1] - samples[start - 2] + samples[end] - samples[end + 1]) / 2;
    likelyPeak = Math.max(likelyPeak, low + (slope * (end - start) ** 2) / (4 * (end - start + 2)));
  }
  return { longest, likelyPeak };
}

/** Whether the next highest samples are heaped as well, as they are in a tone whose period is a whole number of frames. */
function hasSecondPile(samples: Float64Array, low: number, count: number): boolean {
  const next = samples.reduce((best, value) => (value < low && value > best ? value : best), -Infinity);
  return 3 * samples.filter((value) => value < low && value >= next - WIDEST_PILE * low).length > count;
}

/** The level at which the positive side of `samples` is clipped, if it is. */
function findPile(samples: Float64Array): Omit<FoundLevel, 'sign'> | null {
  let top = 0;
  for (let at = 0; at < samples.length; at++) if (samples[at] > top) top = samples[at];
  const widest = WIDEST_PILE * top;
  if (!(widest / 4096 > 0)) return null;
  const near: number[] = [];
  const floor = top - 4 * CLEARANCE * widest;
  for (let at = 0; at < samples.length; at++) if (samples[at] >= floor) near.push(top - samples[at]);
  const depths = Float64Array.from(near).sort();
  // The quantum is slow to find, and can only rule a pile out.
  if (pileWidth(depths, widest, 0) === null) return null;
  const width = pileWidth(depths, widest, quantumOf(samples));
  if (width === null) return null;
  // Dither thins out at its extremes, so the band is wider than the pile that was seen.
  const [low, high] = [top - 2 * width, top + width];
  const count = countUpTo(depths, 2 * width);
  const { longest, likelyPeak } = describeRuns(samples, low);
  if (longest < FLAT_RUN && (count <= FLAT_RUN || hasSecondPile(samples, low, count))) return null;
  return { low, high, count, likelyPeak };
}

/** A level, and the most samples that any one stretch had at it. That stretch gives the band. */
type Tally = FoundLevel & { readonly bestCount: number };

function addLevel(levels: Tally[], found: FoundLevel): void {
  const index = levels.findIndex(
    ({ sign, low, high }) => sign === found.sign && low <= found.high && high >= found.low,
  );
  if (index < 0) levels.push({ ...found, bestCount: found.count });
  else {
    const known = levels[index];
    levels[index] = {
      ...(found.count > known.bestCount ? { ...found, bestCount: found.count } : known),
      count: known.count + found.count,
      likelyPeak: Math.max(known.likelyPeak, found.likelyPeak),
    };
  }
  levels.sort((a, b) => b.count - a.count).splice(MOST_LEVELS);
}

/** The clip levels of each channel of the audio. A channel that is not among `channels` has none. */
export function findClipLevels(audio: AudioReader, channels: readonly number[], task: Task): FoundLevel[][] {
  const { channelCount, frameCount, sampleRate } = audio;
  const levels = Array.from({ length: channelCount }, (): Tally[] => []);
  const stretchFrames = Math.min(frameCount, Math.ceil(STRETCH_SECONDS * sampleRate));
  const interleaved = new Float64Array(stretchFrames * channelCount);
  for (let start = 0; start < frameCount; start += stretchFrames) {
    task.progress(start / frameCount);
    const stretch = interleaved.subarray(0, (frameCount - start) * channelCount);
    audio.read(start, stretch.length / channelCount, stretch);
    for (const channel of channels) {
      const samples = takeChannel(stretch, channel, channelCount);
      for (const sign of [1, -1] as const) {
        if (sign < 0) multiply(samples, sign);
        const pile = findPile(samples);
        if (pile) addLevel(levels[channel], { ...pile, sign });
      }
    }
  }
  task.progress(1);
  return levels.map((found) => found.filter(({ low, high, count }) => low === high || count >= FEWEST_NOISY_SAMPLES));
}
