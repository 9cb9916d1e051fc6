// Audio and junk for the files that wav-builder.ts makes.
import { createHash } from 'node:crypto';

/** Whole numbers up to `peak`, interleaved, with a different pitch in each channel. The last is never 0. */
export function tone(frameCount: number, channelCount = 1, peak = 12_000): number[] {
  return Array.from({ length: frameCount * channelCount }, (_, index) => {
    const [frame, channel] = [Math.floor(index / channelCount), index % channelCount];
    return Math.round(peak * Math.sin((2 * Math.PI * frame * (channel + 1)) / 38.3 + 0.3)) || 1;
  });
}

/** Bytes with no pattern, the same for the same seed. */
export function randomBytes(byteCount: number, seed = 1): Buffer {
  return createHash('shake256', { outputLength: byteCount }).update(String(seed)).digest();
}

/** 16-bit white noise up to `peak`. */
export function whiteNoise(count: number, peak: number, seed = 1): number[] {
  const random = randomBytes(2 * count, seed);
  return Array.from({ length: count }, (_, index) => Math.round((random.readInt16LE(2 * index) * peak) / 32_768) || 1);
}
