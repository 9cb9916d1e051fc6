import type { Samples } from '../core/audio';
import { changeChannels } from './change-channels';
import type { Effect } from './effect';

export const reverse: Effect = {
  id: 'reverse',
  label: 'Reverse',
  summary: 'Turns the audio back to front.',
  group: 'flip',
  perChannel: true,
  parameters: [],
  run(input) {
    const { audio } = input;
    return changeChannels(input, (samples, startFrame) => {
      const frameCount = samples.length / audio.channelCount;
      audio.read(audio.frameCount - startFrame - frameCount, frameCount, samples);
      reverseFrames(samples, audio.channelCount);
    });
  },
};

function reverseFrames(samples: Samples, channelCount: number): void {
  for (let early = 0, late = samples.length - channelCount; early < late; early += channelCount, late -= channelCount) {
    for (let channel = 0; channel < channelCount; channel++) {
      const sample = samples[early + channel];
      samples[early + channel] = samples[late + channel];
      samples[late + channel] = sample;
    }
  }
}
