import { blocksOf } from '../analysis/blocks';
import type { Samples } from '../core/audio';
import type { Effect } from './effect';

export const removeDc: Effect<{ offsets: Float64Array }> = {
  id: 'remove-dc',
  label: 'Remove DC Offset',
  summary: 'Centres each channel on zero.',
  group: 'clean',
  perChannel: true,
  parameters: [],
  measure({ audio, channels }, task) {
    const { channelCount, frameCount } = audio;
    const sums = new Float64Array(channelCount);
    for (const { samples } of blocksOf(audio, { start: 0, end: frameCount }, task)) {
      for (const channel of channels) sums[channel] += sumOf(samples, channel, channelCount);
    }
    return { offsets: sums.map((sum) => sum / frameCount) };
  },
  plan: ({ channels, channelCount }, { offsets }) => ({
    kind: 'blocks',
    change(samples) {
      for (const channel of channels) subtract(samples, channel, channelCount, offsets[channel]);
    },
  }),
};

function sumOf(samples: Float64Array, channel: number, channelCount: number): number {
  let sum = 0;
  for (let at = channel; at < samples.length; at += channelCount) sum += samples[at];
  return sum;
}

function subtract(samples: Samples, channel: number, channelCount: number, offset: number): void {
  for (let at = channel; at < samples.length; at += channelCount) samples[at] -= offset;
}
