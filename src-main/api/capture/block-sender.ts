import { sentChannelCount, type CapturedSamples, type CaptureMessage, type InputFormat } from './port';

/** The input's meters move once for each block, and their speed assumes this length. */
const BLOCK_SECONDS = 0.05;

/** How long the main process may fall behind before audio is dropped, which keeps the queue from growing for ever. */
const MAX_QUEUED_SECONDS = 120;

/** Gathers captured audio into numbered blocks for the main process. */
export class BlockSender {
  readonly #block: CapturedSamples;
  #filled = 0;
  #startFrame = 0;
  /** The end of each block that has been sent and not yet acknowledged. */
  #queuedEnds: number[] = [];

  constructor(
    private readonly format: InputFormat,
    private readonly post: (message: CaptureMessage) => void,
    /** When a frame was captured, if that is known. */
    private readonly timeOf: (frame: number) => number | undefined,
  ) {
    const length = Math.ceil(format.sampleRate * BLOCK_SECONDS) * sentChannelCount(format);
    this.#block = format.encoding === 's32' ? new Float64Array(length) : new Float32Array(length);
    post({ type: 'open', ...format });
  }

  add(samples: CapturedSamples): void {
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
    const endFrame = this.#startFrame + this.#filled / sentChannelCount(this.format);
    if (this.#queuedEnds.length < MAX_QUEUED_SECONDS / BLOCK_SECONDS) {
      // A copy, because a transferred buffer reaches the main process as null.
      const samples = this.#block.slice(0, this.#filled);
      this.post({ type: 'block', startFrame: this.#startFrame, samples, endMs: this.timeOf(endFrame) });
      this.#queuedEnds.push(endFrame);
    }
    this.#startFrame = endFrame;
    this.#filled = 0;
  }

  acknowledge(endFrame: number): void {
    this.#queuedEnds = this.#queuedEnds.filter((end) => end > endFrame);
  }
}
