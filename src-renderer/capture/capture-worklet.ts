import { QUANTUM_FRAMES } from './taps';

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

export interface TapSetup {
  readonly port: MessagePort;
  readonly channelCount: number;
}

const BATCH_QUANTA = 8;

/** Posts its input, untouched and interleaved, straight to the capture worker. */
class TapProcessor extends AudioWorkletProcessor {
  #setup: TapSetup | undefined;
  #batch = new Float32Array();
  #filled = 0;

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<TapSetup>) => {
      this.#setup = data;
      this.#batch = new Float32Array(BATCH_QUANTA * QUANTUM_FRAMES * data.channelCount);
    };
  }

  process([input]: Float32Array[][]): boolean {
    if (!this.#setup || input.length === 0) return true;
    const { port, channelCount } = this.#setup;
    for (let frame = 0; frame < QUANTUM_FRAMES; frame++) {
      for (let channel = 0; channel < channelCount; channel++) this.#batch[this.#filled++] = input[channel][frame];
    }
    if (this.#filled === this.#batch.length) {
      port.postMessage(this.#batch);
      this.#filled = 0;
    }
    return true;
  }
}

registerProcessor('tap', TapProcessor);
