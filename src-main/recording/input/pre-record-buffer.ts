import type { Samples } from '../../core/audio';

/**
 * Keeps the most recent interleaved audio in memory, so that a take can include what came just before it started. It
 * serves both pre-record and the lead-in of sound activation.
 */
export class PreRecordBuffer {
  readonly #blocks: Samples[] = [];
  #sampleCount = 0;

  constructor(private readonly channelCount: number) {}

  /** Adds a block, then discards all but the last `keepFrames` frames. */
  add(samples: Samples, keepFrames: number): void {
    this.#blocks.push(samples);
    this.#sampleCount += samples.length;
    this.keepLast(keepFrames);
  }

  keepLast(frameCount: number): void {
    for (let excess; (excess = this.#sampleCount - Math.round(frameCount) * this.channelCount) > 0;) {
      const [oldest] = this.#blocks;
      if (oldest.length <= excess) this.#blocks.shift();
      else this.#blocks[0] = oldest.subarray(excess);
      this.#sampleCount -= Math.min(oldest.length, excess);
    }
  }

  /** Empties the buffer and returns its blocks, oldest first. */
  drain(): Samples[] {
    this.#sampleCount = 0;
    return this.#blocks.splice(0);
  }
}
