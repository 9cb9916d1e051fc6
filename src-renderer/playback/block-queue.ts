/**
 * The worklet's queue of audio to play. In an underrun it writes nothing and keeps its position, so no
 * frame is skipped.
 */
export class BlockQueue {
  position = 0;
  private blocks: { offset: number; samples: Float32Array }[] = [];

  constructor(private readonly step: number) {}

  /** Replaces whatever was queued from `offset` on. */
  put(offset: number, samples: Float32Array): void {
    this.blocks = this.blocks
      .filter((block) => block.offset < offset)
      .map((block) => ({ offset: block.offset, samples: block.samples.subarray(0, (offset - block.offset) * 2) }));
    if (samples.length > 0) this.blocks.push({ offset, samples });
  }

  /** Copies queued audio to the output channels, and returns the number of frames written. */
  fill(left: Float32Array, right: Float32Array): number {
    let written = 0;
    while (written < left.length && this.blocks.length > 0) {
      const { offset, samples } = this.blocks[0];
      const index = (Math.floor(this.position) - offset) * 2;
      if (index >= samples.length) {
        this.blocks.shift();
        continue;
      }
      left[written] = samples[index];
      right[written++] = samples[index + 1];
      this.position += this.step;
    }
    return written;
  }
}
