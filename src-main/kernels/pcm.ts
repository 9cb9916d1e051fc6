import type { Samples } from '../core/audio';
import { borrowMachine } from './machine';

/** Small enough that a batch stays in the processor's cache between the copy and the kernel. */
const BATCH_SAMPLES = 16384;

/** TPDF noise that depends only on the seed and on each sample's position, so never on the size of the blocks. */
export interface Dither {
  /** For each channel, whether it gets noise. */
  readonly channels: readonly boolean[];
  readonly seed: number;
  /** The position of the first sample, counted over all channels. It begins a frame. */
  readonly firstSample: number;
}

/** Decodes all of `bytes`, which are packed little-endian integers, into the start of `target`. */
export function decodePcm(bytes: Uint8Array, bytesPerSample: 2 | 3, target: Samples): void {
  const { kernels, heap, areas } = borrowMachine(BATCH_SAMPLES * bytesPerSample, BATCH_SAMPLES * 4);
  const [packed, floats] = areas;
  const decode = bytesPerSample === 2 ? kernels.decodeS16 : kernels.decodeS24;
  const sampleCount = Math.floor(bytes.length / bytesPerSample);
  for (let done = 0; done < sampleCount; done += BATCH_SAMPLES) {
    const count = Math.min(BATCH_SAMPLES, sampleCount - done);
    new Uint8Array(heap, packed).set(bytes.subarray(done * bytesPerSample, (done + count) * bytesPerSample));
    decode(packed, floats, count);
    target.set(new Float32Array(heap, floats, count), done);
  }
}

/**
 * Encodes all of `samples` as packed little-endian integers. Halves round to even, and NaN becomes 0.
 * Returns how many samples were beyond ±1.
 */
export function encodePcm(samples: Float32Array, bytesPerSample: 2 | 3, target: Uint8Array, dither?: Dither): number {
  const channels = dither?.channels.includes(true) ? dither.channels : [];
  const maskCount = channels.length * 4;
  const batchSamples = maskCount > 0 ? Math.ceil(BATCH_SAMPLES / maskCount) * maskCount : BATCH_SAMPLES;
  const { kernels, heap, areas } = borrowMachine(batchSamples * 4, batchSamples * bytesPerSample, maskCount * 4);
  const [floats, packed, masks] = areas;
  const maskView = new Int32Array(heap, masks, maskCount);
  for (let index = 0; index < maskCount; index++) maskView[index] = channels[index % channels.length] ? -1 : 0;
  const counter = dither ? Math.imul(dither.seed, 0x9e3779b9) + dither.firstSample : 0;

  let clipped = 0;
  for (let done = 0; done < samples.length; done += batchSamples) {
    const count = Math.min(batchSamples, samples.length - done);
    const batch = new Float32Array(heap, floats, count + 3);
    batch.fill(0, count).set(samples.subarray(done, done + count));
    clipped += kernels.encodePcm(floats, packed, count, bytesPerSample, masks, maskCount * 4, (counter + done) | 0);
    target.set(new Uint8Array(heap, packed, count * bytesPerSample), done * bytesPerSample);
  }
  return clipped;
}
