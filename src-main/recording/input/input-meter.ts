import type { ChannelLevel, InputEvents } from '../../api/calls/input-calls';
import type { Samples } from '../../core/audio';

const FULL_SCALE = 0.9999;

/** The level of the mean of two channels, which may be the same one. */
function levelOf(samples: Samples, channelCount: number, first: number, last: number): ChannelLevel {
  let peak = 0;
  let squares = 0;
  for (let at = 0; at < samples.length; at += channelCount) {
    const size = Math.abs(samples[at + first] + samples[at + last]) / 2;
    if (size > peak) peak = size;
    squares += size * size;
  }
  return { peak, meanSquare: (squares * channelCount) / samples.length, clipped: peak >= FULL_SCALE };
}

/** The levels in one block. `sources` lists the channels that a take would keep, as `channelSources` does. */
export function measureLevels(
  samples: Samples,
  channelCount: number,
  sources: readonly number[][],
): InputEvents['inputLevels'] {
  const inputs = Array.from({ length: channelCount }, (_, channel) => levelOf(samples, channelCount, channel, channel));
  const kept = sources.map(([first, last = first]) => {
    if (first === last) return inputs[first];
    // A mix can be below full scale although one side of it clipped.
    return { ...levelOf(samples, channelCount, first, last), clipped: inputs[first].clipped || inputs[last].clipped };
  });
  return { inputs, kept };
}
