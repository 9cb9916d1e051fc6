import { streamOf, type AudioReader, type Samples } from '../core/audio';
import { multiply } from '../kernels/multiply';
import type { EffectInput, EffectOutput } from './effect';

/** Alters a block of interleaved frames in place. `startFrame` counts from the selection. */
export type Change = (samples: Samples, startFrame: number) => void;

/** For a change that can take any block by itself. It may alter every channel: those not chosen get their values back. */
export function changeChannels(input: EffectInput, change: Change, note?: string): EffectOutput {
  const reader = changedReader(input, change);
  return { kind: 'audio', stream: streamOf(reader), reader, note };
}

/** The same, for a change that remembers the blocks before. */
export function changeChannelsInOrder(input: EffectInput, change: Change): EffectOutput {
  return { kind: 'audio', stream: streamOf(changedReader(input, change)) };
}

function changedReader({ audio, channels }: EffectInput, change: Change): AudioReader {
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
  return { sampleRate, channelCount, frameCount: audio.frameCount, read };
}

function copyChannel(source: Float64Array, target: Samples, channel: number, channelCount: number): void {
  for (let at = channel; at < target.length; at += channelCount) target[at] = source[at];
}

export function amplify(input: EffectInput, factor: number, note?: string): EffectOutput {
  return changeChannels(input, (samples) => multiply(samples, factor), note);
}
