// A streaming short-time Fourier transform, for effects that turn each frequency up or down over time.
import FFT from 'fft.js';
import { transformFramesFor } from '../../analysis/spectra';
import type { Samples } from '../../core/audio';
import type { EffectSetup } from '../effect';
import { sineWindow } from '../sine-window';

/** The length of a window that lasts about `seconds`. Effects take wider limits than pictures, to sound alike at any rate. */
export function windowFramesFor(seconds: number, sampleRate: number): number {
  return transformFramesFor(seconds, sampleRate, { least: 16, most: 65536 });
}

/** Moves the contents of `history` towards its start, and puts `newest` at its end. */
export function shiftIn(history: Samples, newest: Samples): void {
  history.copyWithin(0, newest.length);
  history.set(newest, history.length - newest.length);
}

/** Transforms under a sine window, unless it is given another. A spectrum has real and imaginary pairs. */
export class WindowedTransform {
  readonly binCount: number;
  private readonly fft: FFT;
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  constructor(
    readonly windowFrames: number,
    private readonly window = sineWindow(windowFrames),
  ) {
    this.binCount = windowFrames / 2 + 1;
    this.fft = new FFT(windowFrames);
    this.input = new Float64Array(windowFrames);
    this.output = new Float64Array(2 * windowFrames);
  }

  /** The spectrum of the first window of `samples`. It is valid until the next call. */
  forward(samples: Samples): Float64Array {
    const { window, input, output } = this;
    for (let at = 0; at < input.length; at++) input[at] = samples[at] * window[at];
    this.fft.realTransform(output, input);
    return output;
  }

  /** Multiplies the spectrum by `gains` and `scale`, and adds its windowed inverse to `target`. */
  addInverse(spectrum: Float64Array, gains: Float64Array, scale: number, target: Float64Array): void {
    // The Hartley transform is real and is its own inverse, so the real FFT serves, at half the cost of a complex one.
    const { window, input, output, windowFrames } = this;
    const half = windowFrames / 2;
    for (let bin = 0; bin <= half; bin++) {
      const gain = (gains[bin] * scale) / windowFrames;
      input[bin] = gain * (spectrum[2 * bin] - spectrum[2 * bin + 1]);
      if (bin > 0 && bin < half) input[windowFrames - bin] = gain * (spectrum[2 * bin] + spectrum[2 * bin + 1]);
    }
    this.fft.realTransform(output, input);
    for (let at = 0; at <= half; at++) {
      target[at] += window[at] * (output[2 * at] - output[2 * at + 1]);
      if (at > 0 && at < half) target[windowFrames - at] += window[at] * (output[2 * at] + output[2 * at + 1]);
    }
  }
}

export function powersOf(spectrum: Float64Array, powers: Float64Array): void {
  for (let bin = 0; bin < powers.length; bin++) {
    powers[bin] = spectrum[2 * bin] * spectrum[2 * bin] + spectrum[2 * bin + 1] * spectrum[2 * bin + 1];
  }
}

export interface StftShape {
  readonly windowFrames: number;
  /** A half or a quarter of the window. */
  readonly hopFrames: number;
  /** How far the mask hears beyond the end of the window that it is asked about. */
  readonly lookAheadFrames: number;
}

/** Decides the gain of each bin. A lane is a place in the list of chosen channels. */
export interface SpectralMask {
  /** Takes the newest hop of every lane, before any gains are asked for. */
  hear?(hops: readonly Float64Array[]): void;
  /** Called once for each lane at each hop. */
  gainsFor(lane: number, spectrum: Float64Array): Float64Array;
}

export function stftDelayFrames({ windowFrames, lookAheadFrames }: StftShape): number {
  return windowFrames + lookAheadFrames;
}

/** A processor that applies `mask` to the chosen channels in place. With gains of 1, it only delays them. */
export function maskingProcessor(
  { channels, channelCount }: Pick<EffectSetup, 'channels' | 'channelCount'>,
  shape: StftShape,
  mask: SpectralMask,
): (samples: Samples) => void {
  const { windowFrames, hopFrames } = shape;
  const transform = new WindowedTransform(windowFrames);
  const inputs = channels.map(() => new Float64Array(stftDelayFrames(shape)));
  const hops = inputs.map((input) => input.subarray(-hopFrames));
  const outputs = channels.map(() => new Float64Array(windowFrames));
  let filledFrames = 0;

  function finishHop(): void {
    mask.hear?.(hops);
    inputs.forEach((input, lane) => {
      const spectrum = transform.forward(input);
      const output = outputs[lane].copyWithin(0, hopFrames).fill(0, -hopFrames);
      transform.addInverse(spectrum, mask.gainsFor(lane, spectrum), (2 * hopFrames) / windowFrames, output);
      input.copyWithin(0, hopFrames);
    });
    filledFrames = 0;
  }

  return (samples) => {
    for (let start = 0; start < samples.length;) {
      const count = Math.min(hopFrames - filledFrames, (samples.length - start) / channelCount);
      for (let lane = 0; lane < channels.length; lane++) {
        const [hop, output, end] = [hops[lane], outputs[lane], filledFrames + count];
        for (let frame = filledFrames, at = start + channels[lane]; frame < end; frame++, at += channelCount) {
          hop[frame] = samples[at];
          samples[at] = output[frame];
        }
      }
      start += count * channelCount;
      filledFrames += count;
      if (filledFrames === hopFrames) finishHop();
    }
  };
}
