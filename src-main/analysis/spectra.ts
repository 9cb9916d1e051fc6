import FFT from 'fft.js';
import type { AudioReader } from '../core/audio';
import { readPadded } from './blocks';

/** The power of two whose length is nearest to `seconds`, by ratio. */
export function transformFramesFor(seconds: number, sampleRate: number, { least = 64, most = 32768 } = {}): number {
  return Math.min(most, Math.max(least, 2 ** Math.round(Math.log2(seconds * sampleRate))));
}

/** A window is a sum of cosines. These are their weights, for a mean of 1. */
export const WINDOWS = {
  hann: [1, -1],
  /** HFT95, by Heinzel, Rüdiger and Schilling. A tone reads within 0.005 dB, and its side lobes are 95 dB down. */
  flatTop: [1, -1.9383379, 1.3045202, -0.402827, 0.0350665],
} as const;

/** The centres of windows that are spread evenly over some audio and stay inside it, if it has room for one. */
export function spreadCentres(frameCount: number, windowFrames: number, count: number): number[] {
  const spareFrames = Math.max(0, frameCount - windowFrames);
  return Array.from({ length: count }, (_, index) =>
    Math.round(frameCount / 2 + spareFrames * ((index + 0.5) / count - 0.5)),
  );
}

/** Power spectra of some channels, scaled so that a full-scale sine gives 1. The arrays that it gives are reused. */
export class Spectra {
  private readonly fft: FFT;
  private readonly window: Float64Array;
  private readonly samples: Float32Array;
  private readonly windowed: Float64Array;
  private readonly bins: Float64Array;
  private readonly powers: Float64Array[];

  constructor(
    private readonly audio: AudioReader,
    private readonly channels: readonly number[],
    size: number,
    weights: readonly number[] = WINDOWS.hann,
  ) {
    this.fft = new FFT(size);
    this.window = Float64Array.from(
      { length: size },
      (_, index) =>
        (2 / size) *
        weights.reduce((sum, weight, term) => sum + weight * Math.cos((2 * Math.PI * term * index) / size), 0),
    );
    this.samples = new Float32Array(size * audio.channelCount);
    this.windowed = new Float64Array(size);
    this.bins = new Float64Array(size * 2);
    this.powers = channels.map(() => new Float64Array(size / 2 + 1));
  }

  /** For each channel, each bin's mean over the windows. */
  meanAt(centres: readonly number[]): Float64Array[] {
    for (const powers of this.powers) powers.fill(0);
    for (const centre of centres) {
      readPadded(this.audio, centre - this.window.length / 2, this.samples);
      this.channels.forEach((channel, lane) => this.add(channel, 1 / centres.length, this.powers[lane]));
    }
    return this.powers;
  }

  private add(channel: number, weight: number, powers: Float64Array): void {
    const { window, samples, windowed, bins } = this;
    const { channelCount } = this.audio;
    for (let index = 0; index < window.length; index++)
      windowed[index] = window[index] * samples[index * channelCount + channel];
    this.fft.realTransform(bins, windowed);
    for (let bin = 0; bin < powers.length; bin++) powers[bin] += weight * (bins[2 * bin] ** 2 + bins[2 * bin + 1] ** 2);
  }
}
