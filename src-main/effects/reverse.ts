import { shapeOf, type AudioReader, type Samples } from '../core/audio';
import type { Effect } from './effect';

export const reverse: Effect = {
  id: 'reverse',
  label: 'Reverse',
  summary: 'Turns the audio back to front.',
  group: 'flip',
  perChannel: true,
  parameters: [],
  plan: () => ({ kind: 'reader', open: ({ audio }) => reversed(audio) }),
};

function reversed(audio: AudioReader): AudioReader {
  return {
    ...shapeOf(audio),
    read(startFrame, frameCount, target) {
      audio.read(audio.frameCount - startFrame - frameCount, frameCount, target);
      reverseFrames(target.subarray(0, frameCount * audio.channelCount), audio.channelCount);
    },
  };
}

function reverseFrames(samples: Samples, channelCount: number): void {
  for (let early = 0, late = samples.length - channelCount; early < late; early += channelCount, late -= channelCount) {
    for (let channel = 0; channel < channelCount; channel++) {
      const sample = samples[early + channel];
      samples[early + channel] = samples[late + channel];
      samples[late + channel] = sample;
    }
  }
}
