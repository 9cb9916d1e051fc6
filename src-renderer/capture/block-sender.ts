import type { CaptureMessage, InputFormat } from '../../src-main/api/recording-port';

const BLOCK_SECONDS = 0.04;

/** How long the main process may fall behind before audio is dropped, which keeps the queue from growing for ever. */
const MAX_QUEUED_SECONDS = 120;

/** Gathers captured audio into numbered blocks for the main process. */
export class BlockSender {
  readonly #block: Float32Array;
  #filled = 0;
  #startFrame = 0;
  /** The end of each block that has been sent and not yet acknowledged. */
  #queuedEnds: number[] = [];

  constructor(
    private readonly format: InputFormat,
    private readonly post: (message: CaptureMessage) => void,
  ) {
    this.#block = new Float32Array(Math.round(format.sampleRate * BLOCK_SECONDS) * format.channelCount);
    post({ type: 'open', ...format });
  }

  add(samples: Float32Array): void {
    for (let offset = 0; offset < samples.length;) {
      const part = samples.subarray(offset, offset + this.#block.length - this.#filled);
      this.#block.set(part, this.#filled);
      this.#filled += part.length;
      offset += part.length;
      if (this.#filled === this.#block.length) this.flush();
    }
  }

  flush(): void {
    if (this.#filled === 0) return;
    const endFrame = this.#startFrame + this.#filled / this.format.channelCount;
    if (this.#queuedEnds.length < MAX_QUEUED_SECONDS / BLOCK_SECONDS) {
      // A copy, because a transferred buffer reaches the main process as null.
      this.post({ type: 'block', startFrame: this.#startFrame, samples: this.#block.slice(0, this.#filled) });
      this.#queuedEnds.push(endFrame);
    }
    this.#startFrame = endFrame;
    this.#filled = 0;
  }

  acknowledge(endFrame: number): void {
    this.#queuedEnds = this.#queuedEnds.filter((end) => end > endFrame);
  }
}
