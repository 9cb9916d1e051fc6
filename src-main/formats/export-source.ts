import type { AudioStream, Samples } from '../core/audio';
import type { ExportSource } from './encoder';

const BLOCK_FRAMES = 1 << 14;
/** Lossy encoders abort on values far past full scale, so these stop at +12 dBFS. */
const MAX_SAMPLE = 4;

/** Audio to export. */
export interface ExportedAudio extends AudioStream {
  /** Reads the audio as packed integers of the depth of a FLAC export, where it already has that depth. */
  readPcm?(startFrame: number, frameCount: number, target: Uint8Array): void;
}

/** Returns how many samples are past full scale. */
function limitOvers(samples: Float64Array): number {
  let count = 0;
  for (let index = 0; index < samples.length; index++) {
    if (Math.abs(samples[index]) <= 1) continue;
    samples[index] = Math.max(-MAX_SAMPLE, Math.min(MAX_SAMPLE, samples[index] || 0));
    count++;
  }
  return count;
}

/** Reads audio for an encoder, and counts what it has read. `onRead` is called after each block, and may throw. */
export function exportSourceOf(
  audio: ExportedAudio,
  pcmBits: number,
  onRead: () => void,
): ExportSource & { readFrames: number; overCount: number } {
  const { sampleRate, channelCount, frameCount, readPcm } = audio;
  const block = new Float64Array(BLOCK_FRAMES * channelCount);
  const advance = (count: number): void => {
    source.readFrames += count;
    onRead();
  };

  function fill(target: Samples): void {
    for (let done = 0; done < target.length;) {
      const count = audio.next(block.subarray(0, target.length - done));
      if (count === 0) throw new RangeError('The audio is not as long as it said');
      const samples = block.subarray(0, count * channelCount);
      source.overCount += limitOvers(samples);
      target.set(samples, done);
      done += samples.length;
      advance(count);
    }
  }

  function fillPcm(target: Uint8Array): void {
    const frameBytes = (channelCount * pcmBits) / 8;
    for (let done = 0; done < target.length; done += BLOCK_FRAMES * frameBytes) {
      const part = target.subarray(done, done + BLOCK_FRAMES * frameBytes);
      readPcm?.(source.readFrames, part.length / frameBytes, part);
      advance(part.length / frameBytes);
    }
  }

  const source = {
    sampleRate,
    channelCount,
    frameCount,
    readFrames: 0,
    overCount: 0,
    fill,
    fillPcm: readPcm && fillPcm,
  };
  return source;
}
