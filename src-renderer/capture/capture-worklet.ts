import { QUANTUM_FRAMES } from './taps';

declare const sampleRate: number;
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

export interface ChannelLevel {
  peak: number;
  meanSquare: number;
  clipped: boolean;
}

export interface TapSetup {
  readonly port: MessagePort;
  readonly channelCount: number;
}

const BATCH_QUANTA = 8;
const METER_SECONDS = 0.05;
const FULL_SCALE = 0.9999;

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

/** Picks the channels that a take would keep, reports their levels, and passes them on for monitoring. */
class MeterProcessor extends AudioWorkletProcessor {
  #sources: number[][] = [];
  #levels: ChannelLevel[] = [];
  #frameCount = 0;

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<number[][]>) => {
      this.#sources = data;
      this.#reset();
    };
  }

  process([input]: Float32Array[][], [output]: Float32Array[][]): boolean {
    if (input.length === 0) return true;
    this.#sources.forEach((sources, channel) => measure(input, sources, output[channel], this.#levels[channel]));
    if (this.#sources.length === 1) output[1].set(output[0]);
    this.#frameCount += QUANTUM_FRAMES;
    if (this.#frameCount >= METER_SECONDS * sampleRate) {
      for (const level of this.#levels) level.meanSquare /= this.#frameCount;
      this.port.postMessage(this.#levels);
      this.#reset();
    }
    return true;
  }

  #reset(): void {
    this.#levels = this.#sources.map(() => ({ peak: 0, meanSquare: 0, clipped: false }));
    this.#frameCount = 0;
  }
}

function measure(input: Float32Array[], sources: number[], output: Float32Array, level: ChannelLevel): void {
  const first = input[sources[0]];
  const last = input[sources[sources.length - 1]];
  for (let frame = 0; frame < QUANTUM_FRAMES; frame++) {
    const sample = (first[frame] + last[frame]) / 2;
    output[frame] = sample;
    level.peak = Math.max(level.peak, Math.abs(sample));
    level.meanSquare += sample * sample;
    // A mix can be below full scale although one side of it clipped.
    level.clipped ||= Math.max(Math.abs(first[frame]), Math.abs(last[frame])) >= FULL_SCALE;
  }
}

registerProcessor('tap', TapProcessor);
registerProcessor('meter', MeterProcessor);
