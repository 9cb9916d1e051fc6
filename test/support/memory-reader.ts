import type { AudioReader, Samples } from '../../src-main/core/audio';

export function memoryReader(samples: Samples, channelCount: number, sampleRate: number): AudioReader {
  return {
    sampleRate,
    channelCount,
    frameCount: samples.length / channelCount,
    read: (startFrame, frameCount, target) =>
      target.set(samples.subarray(startFrame * channelCount, (startFrame + frameCount) * channelCount)),
  };
}
