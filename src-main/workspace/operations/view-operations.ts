import { createHash } from 'node:crypto';
import { readSync } from 'node:fs';
import { readWav } from '../../conversion/wav-file';
import type { Task } from '../../core/task';
import { detectCompressed } from '../../formats/detect';
import { readSeekInfo } from '../../formats/seekable';
import { readPlayback, type PlaybackRead } from '../../render/playback/read-playback';
import { readSnapshot, type Snapshot, type SnapshotReader } from '../../render/snapshot';
import { loadPeaks, storePeaks } from '../peaks/peak-cache';
import { roughPeaks, scanTiles, seekablePeaks } from '../peaks/scan-operations';
import { screenPeaks, type PeaksRequest } from '../peaks/screen-peaks';
import { readThumbnail } from '../peaks/thumbnail';

/** Wraps an operation that reads a snapshot, so that its sources are verified afterwards. */
export function onSnapshot<Input, Result>(
  work: (audio: SnapshotReader, input: Input, task: Task) => Result | Promise<Result>,
): (input: Input & { audio: Snapshot }, task: Task) => Promise<Result> {
  return (input, task) => readSnapshot(input.audio, (audio) => work(audio, input, task));
}

export function samplesOf(audio: SnapshotReader, span: { firstChannel: number; channelCount: number }): Float32Array {
  const all = new Float32Array(audio.frameCount * audio.channelCount);
  audio.read(0, audio.frameCount, all);
  if (span.channelCount === audio.channelCount) return all;
  return Float32Array.from({ length: audio.frameCount * span.channelCount }, (_, at) => {
    const frame = Math.floor(at / span.channelCount);
    return all[frame * audio.channelCount + span.firstChannel + (at % span.channelCount)];
  });
}

/** Hashes part of a file. It only has to catch accidents, so it uses SHA-1, the quickest hash that every runtime has. */
function hashBytes({ fd, byteOffset, byteCount }: { fd: number; byteOffset: number; byteCount: number }): string {
  const hash = createHash('sha1');
  const buffer = new Uint8Array(1 << 18);
  for (let done = 0, count = 1; done < byteCount && count > 0; done += count) {
    count = readSync(fd, buffer, 0, Math.min(buffer.length, byteCount - done), byteOffset + done);
    hash.update(buffer.subarray(0, count));
  }
  return hash.digest('hex');
}

/** What a worker thread needs to open, draw and play a file. Inputs and results are plain data. */
export const viewOperations = {
  readWav,
  hashBytes,
  roughPeaks,
  scanTiles,
  seekablePeaks,
  readSeekInfo,
  loadPeaks,
  storePeaks,
  detectCompressed,
  readThumbnail,
  peaks: onSnapshot((audio, request: PeaksRequest) => screenPeaks(request, audio)),
  samples: onSnapshot(samplesOf),
  playback: onSnapshot((audio, read: PlaybackRead & { firstFrame: number }) =>
    readPlayback(audio, read.firstFrame, read),
  ),
};
