import { takeChannel } from '../../core/audio';
import { WindowedTransform } from '../noise/stft';
import { sineWindow } from '../sine-window';
import type { Signal } from '../time/signal';

export const HOPS_PER_WINDOW = 4;
/** What the squares of Hann windows add up to, at that overlap. */
const WINDOW_SUM = 1.5;

/** A Hann window keeps a loud tone out of the bins around it far better than a sine window does. */
export function hannTransform(windowFrames: number): WindowedTransform {
  return new WindowedTransform(
    windowFrames,
    sineWindow(windowFrames).map((weight) => weight * weight),
  );
}

/** Changes one window's spectrum in place. A lane is a place in the list of channels, and hop 0 starts at frame 0. */
export type SpectrumChange = (spectrum: Float64Array, lane: number, hop: number) => void;

/**
 * The signal with the short-time spectra of `channels` changed. The windows lie on a fixed grid and no state is kept,
 * so it can be read anywhere, and a frame has the same value however the reads are split.
 */
export function changeSpectra(
  signal: Signal,
  channels: readonly number[],
  windowFrames: number,
  change: SpectrumChange,
): Signal {
  const { channelCount } = signal;
  const hopFrames = windowFrames / HOPS_PER_WINDOW;
  const transform = hannTransform(windowFrames);
  const unity = new Float64Array(transform.binCount).fill(1);
  return {
    ...signal,
    read(startFrame, target) {
      const firstHop = Math.floor(startFrame / hopFrames) - HOPS_PER_WINDOW + 1;
      const hopCount = Math.ceil((startFrame + target.length / channelCount) / hopFrames) - firstHop;
      const leadFrames = startFrame - firstHop * hopFrames;
      const input = new Float64Array(((hopCount - 1) * hopFrames + windowFrames) * channelCount);
      signal.read(firstHop * hopFrames, input);
      target.set(input.subarray(leadFrames * channelCount, leadFrames * channelCount + target.length));
      channels.forEach((channel, lane) => {
        const plane = takeChannel(input, channel, channelCount);
        const output = new Float64Array(plane.length);
        for (let index = 0; index < hopCount; index++) {
          const spectrum = transform.forward(plane.subarray(index * hopFrames));
          change(spectrum, lane, firstHop + index);
          transform.addInverse(spectrum, unity, 1 / WINDOW_SUM, output.subarray(index * hopFrames));
        }
        for (let at = channel, frame = leadFrames; at < target.length; at += channelCount) target[at] = output[frame++];
      });
    },
  };
}
