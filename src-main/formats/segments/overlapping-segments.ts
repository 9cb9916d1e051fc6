import type { ExportSource } from '../encoder';
import type { NextMemory } from './segment-memory';

/** A shorter segment would not repay its overlap and the start of a thread. A longer one only takes more memory. */
const LEAST_SECONDS = 6;
const MOST_SECONDS = 15;

export interface AudioSegment {
  readonly startFrame: number;
  /** Interleaved. All but the last segment run on into the next. */
  readonly samples: Float32Array;
  readonly isLast: boolean;
}

/** It depends on the audio alone, so that every machine writes the same bytes. Fours share evenly between threads. */
export function segmentCountOf({ frameCount, sampleRate }: ExportSource): number {
  const seconds = frameCount / sampleRate;
  return Math.max(1, Math.min(Math.floor(seconds / LEAST_SECONDS), 4 * Math.ceil(seconds / MOST_SECONDS / 4)));
}

/**
 * Cuts audio into segments for a lossy encoder, which needs to hear some audio before its packets are as good as they
 * can be. Each starts at a multiple of `unitFrames`, and shares its first `overlapFrames` with the one before.
 * Each also carries the encoder's `settings`.
 */
export function* overlappingSegments<Settings extends object>(
  source: ExportSource,
  { unitFrames, overlapFrames }: { readonly unitFrames: number; readonly overlapFrames: number },
  settings: Settings,
  nextMemory: NextMemory,
): Generator<AudioSegment & Settings> {
  const { channelCount, frameCount } = source;
  const count = segmentCountOf(source);
  const startOf = (index: number): number => unitFrames * Math.floor((frameCount * index) / count / unitFrames);
  let overlap: Float32Array = new Float32Array(0);
  for (let index = 0; index < count; index++) {
    const [startFrame, isLast] = [startOf(index), index === count - 1];
    const endFrame = isLast ? frameCount : startOf(index + 1) + overlapFrames;
    const sampleCount = (endFrame - startFrame) * channelCount;
    const samples = new Float32Array(nextMemory(sampleCount * Float32Array.BYTES_PER_ELEMENT), 0, sampleCount);
    samples.set(overlap);
    source.fill(samples.subarray(overlap.length));
    overlap = samples.subarray(-overlapFrames * channelCount);
    yield { ...settings, startFrame, samples, isLast };
  }
}
