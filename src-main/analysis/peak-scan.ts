import type { AudioReader } from '../core/audio';
import { summarizeBuckets, type RawPcm } from '../kernels/buckets';
import { blockFramesFor } from './blocks';
import { SUMMARY_VALUES, type PeakPyramid } from './peak-pyramid';

export type { RawPcm };

/** Long enough to hold a whole cycle of a low voice. */
const PROBE_FRAMES = 512;

/**
 * Fills one tile. `raw` is the same audio as undecoded bytes, which is faster where it can be had. Returns whether a
 * NaN or infinite sample was met in `raw`. The last few frames always go through `audio`.
 */
export function scanTile(pyramid: PeakPyramid, tile: number, audio: AudioReader, raw?: RawPcm): boolean {
  const { bucketFrames, tileFrames } = pyramid;
  const { channelCount, frameCount } = pyramid.shape;
  const start = tile * tileFrames;
  const length = Math.min(tileFrames, frameCount - start);
  const width = channelCount * SUMMARY_VALUES;
  const buckets = new Float32Array(Math.ceil(length / bucketFrames) * width);
  const wholeBuckets = Math.floor(length / bucketFrames);
  const runBuckets = Math.ceil(blockFramesFor(channelCount) / bucketFrames);
  const decoded = new Float32Array(raw ? 0 : runBuckets * bucketFrames * channelCount);
  let metNonFinite = false;

  for (let done = 0; done < wholeBuckets; done += runBuckets) {
    const bucketCount = Math.min(runBuckets, wholeBuckets - done);
    const run = { startFrame: start + done * bucketFrames, bucketCount, bucketFrames, channelCount };
    if (!raw) audio.read(run.startFrame, bucketCount * bucketFrames, decoded);
    if (summarizeBuckets(raw ?? alreadyRead(decoded), run, buckets.subarray(done * width))) metNonFinite = true;
  }
  const rest = length % bucketFrames;
  if (rest > 0) {
    const samples = new Float32Array(rest * channelCount);
    audio.read(start + length - rest, rest, samples);
    buckets.set(summarize(samples, channelCount), wholeBuckets * width);
  }
  pyramid.putTile(tile, buckets);
  return metNonFinite;
}

function alreadyRead(samples: Float32Array): RawPcm {
  return {
    encoding: 'f32',
    readBytes: (_startFrame, _frameCount, target) => target.set(new Uint8Array(samples.buffer, 0, target.length)),
  };
}

/** Gives the whole pyramid a rough outline from a bounded number of short reads. Each stands for `step` spans. */
export function estimatePeaks(pyramid: PeakPyramid, audio: AudioReader, raw?: RawPcm, step = 1): void {
  const { channelCount, frameCount } = pyramid.shape;
  const buffer = new Float32Array(PROBE_FRAMES * channelCount);
  const summary = new Float32Array(channelCount * SUMMARY_VALUES);
  for (let probe = 0, start = 0; start < frameCount; probe++, start += pyramid.probeSpanFrames) {
    const spanFrames = Math.min(pyramid.probeSpanFrames, frameCount - start);
    const count = Math.min(PROBE_FRAMES, spanFrames);
    const startFrame = start + Math.floor((spanFrames - count) / 2);
    if (probe % step > 0) {
      pyramid.putEstimate(probe, summary);
      continue;
    }
    if (raw && count === PROBE_FRAMES) {
      summarizeBuckets(raw, { startFrame, bucketCount: 1, bucketFrames: count, channelCount }, summary);
    } else {
      audio.read(startFrame, count, buffer);
      summary.set(summarize(buffer.subarray(0, count * channelCount), channelCount));
    }
    for (let at = SUMMARY_VALUES - 1; at < summary.length; at += SUMMARY_VALUES) summary[at] *= spanFrames / count;
    pyramid.putEstimate(probe, summary);
  }
}

function summarize(samples: Float32Array, channelCount: number): Float32Array {
  const summary = new Float32Array(channelCount * SUMMARY_VALUES);
  for (let channel = 0; channel < channelCount; channel++) {
    let min = Infinity;
    let max = -Infinity;
    let squares = 0;
    for (let at = channel; at < samples.length; at += channelCount) {
      const sample = samples[at];
      if (sample < min) min = sample;
      if (sample > max) max = sample;
      squares += sample * sample;
    }
    summary.set([min, max, squares], channel * SUMMARY_VALUES);
  }
  return summary;
}
