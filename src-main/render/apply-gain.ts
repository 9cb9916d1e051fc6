import { shapeOf, type AudioReader, type Samples } from '../core/audio';
import type { Gain } from '../document/gain';
import { multiply } from '../kernels/multiply';
import type { WavReader } from '../wav/reader';

/** Integer samples are within ±1, so only a factor above this can take them past the range of a 32-bit float. */
const SAFE_FACTOR = 1e38;

/** Multiplies each channel of interleaved samples by its factor, in place. */
export function applyGain(samples: Samples, gain: Gain): void {
  if (gain[0] !== 0 && gain.every((factor) => factor === gain[0])) return multiply(samples, gain[0]);
  for (const [channel, factor] of gain.entries()) {
    // Multiplying by 0 would leave negative zeros in a float file.
    if (factor === 0) for (let at = channel; at < samples.length; at += gain.length) samples[at] = 0;
    else if (factor !== 1) multiplyChannel(samples, channel, gain.length, factor);
  }
}

function multiplyChannel(samples: Samples, channel: number, channelCount: number, factor: number): void {
  for (let at = channel; at < samples.length; at += channelCount) samples[at] *= factor;
}

function silenceNonFinite(samples: Samples): void {
  for (let at = 0; at < samples.length; at++) if (!Number.isFinite(samples[at])) samples[at] = 0;
}

/** A source with a gain applied. Samples that overflow read as 0, as infinite samples in a file do. */
export function withGain(source: WavReader, gain: Gain | null): AudioReader {
  if (!gain) return source;
  const safeFactor = source.layout.format.codec === 'float' ? 1 : SAFE_FACTOR;
  const mayOverflow = gain.some((factor) => !(Math.abs(factor) <= safeFactor));
  return {
    ...shapeOf(source),
    read(startFrame, frameCount, target) {
      const samples = target.subarray(0, frameCount * source.channelCount);
      source.read(startFrame, frameCount, samples);
      applyGain(samples, gain);
      if (mayOverflow) silenceNonFinite(samples);
    },
  };
}
