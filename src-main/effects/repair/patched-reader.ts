// Reads audio with repairs laid over it. Repairs are made for blocks on a fixed grid, each from the input alone, so the
// result is the same wherever reading starts, and threads can share a file.
import { readPadded } from '../../analysis/blocks';
import { shapeOf, takeChannel, type AudioReader } from '../../core/audio';
import type { EffectInput } from '../effect';

/** Values for a few samples of a span. */
export interface Patch {
  readonly positions: readonly number[];
  readonly values: ArrayLike<number>;
}

/** One channel of a block, with a margin on each side. */
export interface Span {
  readonly samples: Float64Array;
  readonly channel: number;
  /** Where the first sample is, counted from the selection. */
  readonly startFrame: number;
}

export interface BlockRepair {
  readonly blockFrames: number;
  /** No more than the effect's context, which must be the same on both sides. */
  readonly marginFrames: number;
  /** Whether a patch's values are added to the samples, or replace them. */
  readonly isAdded: boolean;
  /** The patch may reach into the margins. Null if there is nothing to repair. */
  patch(span: Span): Patch | null;
}

export function patchedReader({ audio, withContext, channels }: EffectInput, repair: BlockRepair): AudioReader {
  const { channelCount } = audio;
  const { blockFrames, marginFrames, isAdded } = repair;
  const contextFrames = (withContext.frameCount - audio.frameCount) / 2;
  const interleaved = new Float64Array((blockFrames + 2 * marginFrames) * channelCount);
  /** The patch of each chosen channel, for the blocks that reach the frames that were read last. */
  const recent = new Map<number, (Patch | null)[]>();

  function patchesFrom(startFrame: number): (Patch | null)[] {
    let patches = recent.get(startFrame);
    if (!patches) {
      readPadded(withContext, startFrame + contextFrames, interleaved);
      patches = channels.map((channel) =>
        repair.patch({ samples: takeChannel(interleaved, channel, channelCount), channel, startFrame }),
      );
      recent.set(startFrame, patches);
    }
    return patches;
  }

  return {
    ...shapeOf(audio),
    read(startFrame, frameCount, target) {
      // Patches are summed in doubles, so that a target of floats is rounded only once.
      const samples = target instanceof Float64Array ? target : new Float64Array(frameCount * channelCount);
      audio.read(startFrame, frameCount, samples);
      const endFrame = startFrame + frameCount;
      const firstBlock = Math.floor((startFrame - marginFrames) / blockFrames);
      for (let from = firstBlock * blockFrames - marginFrames; from < endFrame; from += blockFrames) {
        patchesFrom(from).forEach((patch, index) =>
          patch?.positions.forEach((position, row) => {
            const frame = from + position - startFrame;
            if (frame < 0 || frame >= frameCount) return;
            const at = frame * channelCount + channels[index];
            samples[at] = isAdded ? samples[at] + patch.values[row] : patch.values[row];
          }),
        );
        if (from + blockFrames + 2 * marginFrames <= endFrame) recent.delete(from);
      }
      for (const from of recent.keys()) {
        if (from >= endFrame || from + blockFrames + 2 * marginFrames <= endFrame) recent.delete(from);
      }
      if (samples !== target) target.set(samples);
    },
  };
}
