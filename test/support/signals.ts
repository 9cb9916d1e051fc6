import { type AudioReader, type AudioStream, type Samples } from '../../src-main/core/audio';
import { memoryReader } from './memory-reader';

/** Repeatable white noise within ±`amplitude`. */
export function noise(sampleCount: number, seed = 1, amplitude = 1) {
  let state = seed;
  return Float32Array.from({ length: sampleCount }, () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state / 2 ** 31) * amplitude;
  });
}

export function generate(
  frameCount: number,
  channelCount: number,
  sampleRate: number,
  sampleAt: (frame: number, channel: number) => number,
) {
  const samples = new Float32Array(frameCount * channelCount);
  for (let frame = 0, at = 0; frame < frameCount; frame++) {
    for (let channel = 0; channel < channelCount; channel++) samples[at++] = sampleAt(frame, channel);
  }
  return strictReader(samples, channelCount, sampleRate);
}

/** Refuses reads that the AudioReader contract forbids, which a plain memory reader lets pass. */
export function strictReader(samples: Samples, channelCount: number, sampleRate: number): AudioReader {
  const reader = memoryReader(samples, channelCount, sampleRate);
  return {
    ...reader,
    read(start, count, target) {
      const whole = Number.isInteger(start) && Number.isInteger(count);
      if (!whole || start < 0 || count < 0 || start + count > reader.frameCount) {
        throw new Error(`Read ${count} frames at ${start} of ${reader.frameCount}`);
      }
      reader.read(start, count, target);
    },
  };
}

export function samplesOf(audio: AudioReader) {
  const samples = new Float32Array(audio.frameCount * audio.channelCount);
  audio.read(0, audio.frameCount, samples);
  return samples;
}

export function drain(stream: AudioStream, blockFrames = 4096) {
  const samples = new Float64Array(stream.frameCount * stream.channelCount);
  const block = new Float64Array(blockFrames * stream.channelCount);
  let at = 0;
  for (let count; (count = stream.next(block) * stream.channelCount) > 0; at += count) {
    samples.set(block.subarray(0, count), at);
  }
  if (at !== samples.length) throw new Error(`The stream gave ${at} of ${samples.length} samples`);
  return samples;
}

export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>) {
  if (a.length !== b.length) throw new Error(`The lengths are ${a.length} and ${b.length}`);
  let largest = 0;
  for (let index = 0; index < a.length; index++) largest = Math.max(largest, Math.abs(a[index] - b[index]));
  return largest;
}
