/** The last stretch of some interleaved audio. */
export class RecentAudio {
  readonly #blocks: Float32Array[] = [];
  #sampleCount = 0;

  constructor(private readonly channelCount: number) {}

  /** Adds a block, then forgets all but the last `keepFrames`. */
  add(samples: Float32Array, keepFrames: number): void {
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

  /** Hands over what is held, oldest first, and starts afresh. */
  drain(): Float32Array[] {
    this.#sampleCount = 0;
    return this.#blocks.splice(0);
  }
}
