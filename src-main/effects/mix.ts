import { shapeOf, type AudioReader } from '../core/audio';

/** Adds some channels of `added` to `base`, which has the same shape. */
export function mix(base: AudioReader, added: AudioReader, channels: readonly number[]): AudioReader {
  const { channelCount } = base;
  return {
    ...shapeOf(base),
    read(startFrame, frameCount, target) {
      const samples = new Float64Array(frameCount * channelCount);
      added.read(startFrame, frameCount, samples);
      base.read(startFrame, frameCount, target);
      for (const channel of channels) {
        for (let at = channel; at < samples.length; at += channelCount) target[at] += samples[at];
      }
    },
  };
}
