import { blocksOf } from '../analysis/blocks';
import type { Samples } from '../core/audio';
import { changeChannels } from './change-channels';
import type { Effect } from './effect';

export const removeDc: Effect = {
  id: 'remove-dc',
  label: 'Remove DC Offset',
  summary: 'Centres each channel on zero.',
  group: 'clean',
  perChannel: true,
  measures: true,
  parameters: [],
  run(input) {
    const { audio, channels, task } = input;
    const { channelCount, frameCount } = audio;
    const sums = new Float64Array(channelCount);
    for (const { samples } of blocksOf(audio, { start: 0, end: frameCount }, task)) {
      for (const channel of channels) sums[channel] += sumOf(samples, channel, channelCount);
    }
    return changeChannels(input, (samples) => {
      for (const channel of channels) subtract(samples, channel, channelCount, sums[channel] / frameCount);
    });
  },
};

function sumOf(samples: Float64Array, channel: number, channelCount: number): number {
  let sum = 0;
  for (let at = channel; at < samples.length; at += channelCount) sum += samples[at];
  return sum;
}

function subtract(samples: Samples, channel: number, channelCount: number, offset: number): void {
  for (let at = channel; at < samples.length; at += channelCount) samples[at] -= offset;
}
