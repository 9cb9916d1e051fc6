// Audio without ends, which is what a stretcher or a resampler reads at the edges of a selection.
import { readPadded } from '../../analysis/blocks';
import { inDoubles, type AudioReader, type Samples } from '../../core/audio';
import type { EffectContext, EffectInput } from '../effect';

/** Frame 0 is the start of the selection. */
export interface Signal {
  readonly sampleRate: number;
  readonly channelCount: number;
  /** Fills all of `target`. `startFrame` is any whole number, and may be negative. */
  read(startFrame: number, target: Samples): void;
}

export function onBothSides(frameCount: number): EffectContext {
  return { beforeFrames: frameCount, afterFrames: frameCount };
}

/** The selection with the effect's context, which is as long before it as after it, and then silence. */
export function signalOf({ sampleRate, channelCount, frameCount, withContext }: EffectInput): Signal {
  const contextFrames = (withContext.frameCount - frameCount) / 2;
  // The stretcher magnifies rounding, so earlier steps work in doubles, as they would if each were applied alone.
  const audio = inDoubles(withContext);
  return {
    sampleRate,
    channelCount,
    read: (startFrame, target) => readPadded(audio, contextFrames + startFrame, target),
  };
}

/** The first `frameCount` frames of a signal. */
export function readerOf(signal: Signal, frameCount: number): AudioReader {
  const { sampleRate, channelCount } = signal;
  return {
    sampleRate,
    channelCount,
    frameCount,
    read: (startFrame, count, target) => signal.read(startFrame, target.subarray(0, count * channelCount)),
  };
}

/** The signal with silence in all but `channels`. */
export function onlyChannels(signal: Signal, channels: readonly number[]): Signal {
  const { channelCount } = signal;
  const others = [...Array(channelCount).keys()].filter((channel) => !channels.includes(channel));
  return {
    ...signal,
    read(startFrame, target) {
      signal.read(startFrame, target);
      for (const channel of others) for (let at = channel; at < target.length; at += channelCount) target[at] = 0;
    },
  };
}
