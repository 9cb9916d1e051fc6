import { resample } from '../resample';
import type { Signal } from './signal';

/** The resampler multiplies the two terms of its ratio, and the product must stay exact. */
const MAX_TERM = 2 ** 26;

/** The resampler has no negative frames, so its frame 0 is put at least this far before the signal's. */
const LEAD_FRAMES = 2 ** 24;

/** A speed is met so closely that the audio never leaves its markers, or the playhead. */
const SPEED_TOLERANCE = 1e-13;

/** A speed, as so many frames of input for so many of output. */
export interface Ratio {
  readonly inputFrames: number;
  readonly outputFrames: number;
}

/**
 * The first convergent of a continued fraction that is within `tolerance` of `speed`, as a part of it. Small terms
 * need a small filter, which is quick to design.
 */
export function ratioNear(speed: number, tolerance = SPEED_TOLERANCE): Ratio {
  let previous: Ratio = { inputFrames: 1, outputFrames: 0 };
  let ratio: Ratio = { inputFrames: Math.floor(speed), outputFrames: 1 };
  for (let rest = speed % 1; Math.abs(ratio.inputFrames / ratio.outputFrames / speed - 1) > tolerance;) {
    const term = Math.floor(1 / rest);
    const next = {
      inputFrames: term * ratio.inputFrames + previous.inputFrames,
      outputFrames: term * ratio.outputFrames + previous.outputFrames,
    };
    if (Math.max(next.inputFrames, next.outputFrames) > MAX_TERM) break;
    [previous, ratio, rest] = [ratio, next, 1 / rest - term];
  }
  return ratio;
}

/** The signal played faster or slower, as on tape, with its frame 0 unchanged. It can be read anywhere. */
export function varispeed(signal: Signal, { inputFrames, outputFrames }: Ratio): Signal {
  const { sampleRate, channelCount } = signal;
  const leadCycles = Math.ceil(LEAD_FRAMES / outputFrames);
  const resampled = resample(
    {
      sampleRate: inputFrames,
      channelCount,
      frameCount: Number.MAX_SAFE_INTEGER,
      read: (startFrame, frameCount, target) =>
        signal.read(startFrame - leadCycles * inputFrames, target.subarray(0, frameCount * channelCount)),
    },
    outputFrames,
  );
  return {
    sampleRate,
    channelCount,
    read: (startFrame, target) =>
      resampled.read(startFrame + leadCycles * outputFrames, target.length / channelCount, target),
  };
}
