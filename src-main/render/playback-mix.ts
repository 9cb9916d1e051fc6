import { MAX_REPLY_SAMPLES } from '../api/document-calls';
import type { FrameRange } from '../api/frame-range';
import type { AudioReader } from '../core/audio';
import type { Task } from '../core/task';
import { planRemix, remix } from '../effects/remix';
import { inOrder, startEffect, type EffectRequest } from './chain';

const PREVIEW_SECONDS = 10;

/** The ranges one after another, as interleaved stereo, up to `maxFrames`. */
export function forListening(
  audio: AudioReader,
  channelMask: number,
  ranges: readonly FrameRange[],
  maxFrames = Infinity,
): Float32Array {
  const stereo = remix(audio, planRemix({ channelCount: audio.channelCount, channelMask }, 'listening'));
  const frameCount = Math.min(
    maxFrames,
    ranges.reduce((sum, { start, end }) => sum + end - start, 0),
  );
  const samples = new Float32Array(2 * frameCount);
  let done = 0;
  for (const { start, end } of ranges) {
    const count = Math.min(end - start, frameCount - done);
    if (count > 0) stereo.read(start, count, samples.subarray(2 * done, 2 * (done + count)));
    done += count;
  }
  return samples;
}

function between(cuts: readonly FrameRange[], frameCount: number): FrameRange[] {
  return [...cuts, { start: frameCount }].map(({ start }, index) => ({ start: cuts[index - 1]?.end ?? 0, end: start }));
}

export function previewEffect(
  audio: AudioReader,
  effect: EffectRequest,
  channelMask: number,
  task: Task,
): { dry: Float32Array; wet: Float32Array } {
  const maxFrames = Math.min(PREVIEW_SECONDS * audio.sampleRate, MAX_REPLY_SAMPLES / 2);
  const whole = [{ start: 0, end: audio.frameCount }];
  const output = startEffect(audio, effect, channelMask, task);
  const wet =
    output.kind === 'audio'
      ? forListening(inOrder(output.stream), channelMask, whole, maxFrames)
      : forListening(audio, channelMask, between(output.ranges, audio.frameCount), maxFrames);
  return { dry: forListening(audio, channelMask, whole, maxFrames), wet };
}
