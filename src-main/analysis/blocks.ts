import type { FrameRange } from '../api/frame-range';
import type { AudioReader, Samples } from '../core/audio';
import type { Task } from '../core/task';

/** The samples in one block: enough to spread the cost of a read, and few enough to stay in the processor's cache. */
const BLOCK_SAMPLES = 65536;

export function blockFramesFor(channelCount: number): number {
  return Math.max(256, Math.floor(BLOCK_SAMPLES / channelCount));
}

/** Reads `range` block by block into one reused buffer, and reports progress. */
export function* blocksOf(
  audio: AudioReader,
  range: FrameRange,
  task: Task,
): Generator<{ startFrame: number; samples: Float64Array }> {
  const blockFrames = blockFramesFor(audio.channelCount);
  const buffer = new Float64Array(blockFrames * audio.channelCount);
  for (let startFrame = range.start; startFrame < range.end; startFrame += blockFrames) {
    task.progress((startFrame - range.start) / (range.end - range.start));
    const frameCount = Math.min(blockFrames, range.end - startFrame);
    const samples = buffer.subarray(0, frameCount * audio.channelCount);
    audio.read(startFrame, frameCount, samples);
    yield { startFrame, samples };
  }
  task.progress(1);
}

/** Fills all of `target`, with silence for frames before the start of the audio or after its end. */
export function readPadded(audio: AudioReader, startFrame: number, target: Samples): void {
  const { channelCount } = audio;
  const from = Math.max(0, startFrame);
  const to = Math.min(audio.frameCount, startFrame + target.length / channelCount);
  if ((to - from) * channelCount < target.length) target.fill(0);
  if (to > from) audio.read(from, to - from, target.subarray((from - startFrame) * channelCount));
}
