import { streamOf, type Samples } from '../core/audio';
import { multiply } from '../kernels/multiply';
import type { EffectInput, EffectOutput } from './effect';

/** Alters a block of interleaved frames in place. Blocks come in order, and `startFrame` counts from the selection. */
export type Change = (samples: Samples, startFrame: number) => void;

/** Streams the input through `change`, which may alter every channel: those not chosen get their values back. */
export function changeChannels({ audio, channels }: EffectInput, change: Change, note?: string): EffectOutput {
  const { sampleRate, channelCount } = audio;
  const chosen = new Set(channels);
  const kept = Array.from({ length: channelCount }, (_, channel) => channel).filter((channel) => !chosen.has(channel));
  let dry = new Float64Array(0);

  function read(startFrame: number, frameCount: number, target: Samples): void {
    const samples = target.subarray(0, frameCount * channelCount);
    audio.read(startFrame, frameCount, samples);
    if (kept.length > 0) {
      if (dry.length < samples.length) dry = new Float64Array(samples.length);
      dry.set(samples);
    }
    change(samples, startFrame);
    for (const channel of kept) copyChannel(dry, samples, channel, channelCount);
  }
  return { kind: 'audio', stream: streamOf({ sampleRate, channelCount, frameCount: audio.frameCount, read }), note };
}

function copyChannel(source: Float64Array, target: Samples, channel: number, channelCount: number): void {
  for (let at = channel; at < target.length; at += channelCount) target[at] = source[at];
}

export function amplify(input: EffectInput, factor: number, note?: string): EffectOutput {
  return changeChannels(input, (samples) => multiply(samples, factor), note);
}
