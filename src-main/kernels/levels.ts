import type { FrameRange } from '../api/frame-range';
import { kaiserSinc } from './kaiser';
import { borrowMachine } from './machine';

/** The frames on each side of a gap between samples that shape the wave inside it. */
export const TRUE_PEAK_REACH_FRAMES = 12;

/** A sample at or beyond either level is clipped. */
export interface ClipLevels {
  readonly low: number;
  readonly high: number;
}

export interface ChannelLevels {
  readonly peak: number;
  readonly truePeak: number;
  readonly sum: number;
  readonly sumOfSquares: number;
  readonly clippedSamples: number;
}

const TAPS = interpolationTaps();

/** For each pair of samples about a gap: the weight at the middle, and the even and odd parts of that at a quarter. */
function interpolationTaps(): Float32Array {
  const response = kaiserSinc(1, TRUE_PEAK_REACH_FRAMES, 6);
  const taps = new Float32Array(TRUE_PEAK_REACH_FRAMES * 12);
  for (let pair = 0; pair < TRUE_PEAK_REACH_FRAMES; pair++) {
    const near = response(pair + 0.25);
    const far = response(pair + 0.75);
    [response(pair + 0.5), (near + far) / 2, (near - far) / 2].forEach((weight, index) => {
      taps.fill(weight, pair * 12 + index * 4, pair * 12 + index * 4 + 4);
    });
  }
  return taps;
}

/**
 * Measures each channel over `range` of interleaved `samples`. The true peak is taken at four times the rate, as
 * ITU-R BS.1770 asks, in the gap after each sample that has `TRUE_PEAK_REACH_FRAMES` on both sides. To assume silence
 * beyond the ends would report the ringing of a cut that nobody made.
 */
export function measureLevels(
  samples: Float32Array,
  channelCount: number,
  range: FrameRange,
  clip: ClipLevels,
): ChannelLevels[] {
  const frameCount = samples.length / channelCount;
  const firstGap = Math.max(range.start, TRUE_PEAK_REACH_FRAMES - 1);
  const gapCount = Math.max(0, Math.min(range.end, frameCount - TRUE_PEAK_REACH_FRAMES) - firstGap);
  const { kernels, heap, areas } = borrowMachine(samples.byteLength, frameCount * 4, TAPS.byteLength, 32);
  const [interleaved, plane, taps, result] = areas;
  new Float32Array(heap, interleaved).set(samples);
  new Float32Array(heap, taps).set(TAPS);
  return Array.from({ length: channelCount }, (_, channel) => {
    kernels.takePlane(interleaved + channel * 4, plane, frameCount, channelCount);
    kernels.measurePlane(plane + range.start * 4, range.end - range.start, clip.low, clip.high, result);
    const [peak, sum, sumOfSquares, clippedSamples] = new Float64Array(heap, result, 4);
    const between = kernels.truePeak(plane + firstGap * 4, gapCount, taps, TRUE_PEAK_REACH_FRAMES);
    return { peak, truePeak: Math.max(peak, between), sum, sumOfSquares, clippedSamples };
  });
}

/**
 * The highest true peak among `channels` in each cell of interleaved `samples`. The first and last
 * `TRUE_PEAK_REACH_FRAMES` are only context, and whole cells lie between.
 */
export function truePeaksOfCells(
  samples: Float32Array,
  channelCount: number,
  channels: readonly number[],
  cellFrames: number,
): Float32Array {
  const frameCount = samples.length / channelCount;
  const peaks = new Float32Array((frameCount - 2 * TRUE_PEAK_REACH_FRAMES) / cellFrames);
  const { kernels, heap, areas } = borrowMachine(samples.byteLength, frameCount * 4, TAPS.byteLength);
  const [interleaved, plane, taps] = areas;
  new Float32Array(heap, interleaved).set(samples);
  new Float32Array(heap, taps).set(TAPS);
  for (const channel of channels) {
    kernels.takePlane(interleaved + channel * 4, plane, frameCount, channelCount);
    for (let cell = 0; cell < peaks.length; cell++) {
      const start = plane + (TRUE_PEAK_REACH_FRAMES + cell * cellFrames) * 4;
      peaks[cell] = Math.max(peaks[cell], kernels.truePeak(start, cellFrames, taps, TRUE_PEAK_REACH_FRAMES));
    }
  }
  return peaks;
}
