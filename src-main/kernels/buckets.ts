import { borrowMachine } from './machine';

/** Packed little-endian samples, straight from a file. */
export interface RawPcm {
  readonly encoding: 's16' | 's24' | 'f32';
  /** Fills `target`, which is exactly as long as the frames. It must not use a kernel. */
  readBytes(startFrame: number, frameCount: number, target: Uint8Array): void;
}

const DECODERS = {
  s16: { bytesPerSample: 2, kernel: 'decodeS16' },
  s24: { bytesPerSample: 3, kernel: 'decodeS24' },
  f32: { bytesPerSample: 4, kernel: 'decodeF32' },
} as const;

export interface BucketRun {
  readonly startFrame: number;
  readonly bucketCount: number;
  /** A multiple of 8. */
  readonly bucketFrames: number;
  readonly channelCount: number;
}

/**
 * Fills the start of `target` with min, max and sum of squares for each channel of each bucket. NaN and infinite samples
 * count as 0, and it returns whether there were any.
 */
export function summarizeBuckets(source: RawPcm, run: BucketRun, target: Float32Array): boolean {
  const { startFrame, bucketCount, bucketFrames, channelCount } = run;
  const { bytesPerSample, kernel } = DECODERS[source.encoding];
  const bucketSamples = bucketFrames * channelCount;
  const byteCount = bucketCount * bucketSamples * bytesPerSample;
  const { kernels, heap, areas } = borrowMachine(
    byteCount,
    bucketSamples * 4,
    bucketCount * channelCount * 12,
    channelCount * 48,
  );
  const [packed, floats, summaries, lanes] = areas;
  const decode = kernels[kernel];
  source.readBytes(startFrame, bucketCount * bucketFrames, new Uint8Array(heap, packed, byteCount));
  let metNonFinite = false;
  for (let bucket = 0; bucket < bucketCount; bucket++) {
    if (decode(packed + bucket * bucketSamples * bytesPerSample, floats, bucketSamples)) metNonFinite = true;
    kernels.summarizeBucket(floats, summaries + bucket * channelCount * 12, bucketFrames, channelCount, lanes);
  }
  target.set(new Float32Array(heap, summaries, bucketCount * channelCount * 3));
  return metNonFinite;
}
