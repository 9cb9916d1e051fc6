import type { Encoding } from '../api/document-views';
import type { FrameRange } from '../api/frame-range';
import type { AudioReader } from '../core/audio';
import type { Task } from '../core/task';
import type { ClipLevels } from '../kernels/levels';
import { blocksOf } from './blocks';

export type { ClipLevels };

const INTEGER_BITS = { u8: 8, s16: 16, s24: 24, s32: 32 } as const;

/**
 * The lowest and highest sample values of an encoding, or ±1 for float. Pass `validBits` for integer samples that use
 * fewer bits than they are stored in.
 */
export function clipLevels(encoding: Encoding, validBits?: number): ClipLevels {
  if (encoding === 'f32' || encoding === 'f64') return { low: -1, high: 1 };
  if (encoding === 'alaw' || encoding === 'mulaw') {
    const high = (encoding === 'alaw' ? 32256 : 32124) / 32768;
    return { low: -high, high };
  }
  return { low: -1, high: 1 - 2 ** (1 - (validBits || INTEGER_BITS[encoding])) };
}

/**
 * The first run of frames with a clipped sample that starts at or after `from`. A run that started earlier is skipped.
 */
export function findClipping(audio: AudioReader, from: number, levels: ClipLevels, task: Task): FrameRange | null {
  const { channelCount, frameCount } = audio;
  let runStart = -1;
  let runEnd = -1;
  for (const { startFrame, samples } of blocksOf(audio, { start: Math.max(0, from - 1), end: frameCount }, task)) {
    for (let at = nextClipped(samples, 0, levels); at < samples.length; at = nextClipped(samples, at + 1, levels)) {
      const frame = startFrame + Math.floor(at / channelCount);
      if (frame > runEnd) {
        if (runStart >= from) break;
        runStart = frame;
      }
      runEnd = frame + 1;
    }
    if (runStart >= from && runEnd < startFrame + samples.length / channelCount) break;
  }
  return runStart >= from ? { start: runStart, end: runEnd } : null;
}

function nextClipped(samples: Float64Array, from: number, { low, high }: ClipLevels): number {
  let at = from;
  while (at < samples.length && samples[at] > low && samples[at] < high) at++;
  return at;
}
