import { LIVE_COLUMN_FRAMES } from '../api/calls/recording-calls';
import type { Samples } from '../core/audio';

/** Reduces a take's audio to the columns of the waveform that the window draws while recording. */
export class LiveWaveform {
  /** Minimum, maximum and sum of squares for each channel of the unfinished column. */
  readonly #partialColumn: Float64Array;
  #frameCount = 0;

  constructor(private readonly channelCount: number) {
    this.#partialColumn = new Float64Array(channelCount * 3);
  }

  /** The columns that these samples complete, laid out as in `TakeProgress`. */
  add(samples: Samples): Float32Array {
    const partial = this.#partialColumn;
    const columnCount = Math.floor((this.#frameCount + samples.length / this.channelCount) / LIVE_COLUMN_FRAMES);
    const columns = new Float32Array(columnCount * partial.length);
    for (let index = 0, filled = 0; index < samples.length;) {
      const first = this.#frameCount === 0;
      for (let at = 0; at < partial.length; at += 3) {
        const sample = samples[index++];
        if (first || sample < partial[at]) partial[at] = sample;
        if (first || sample > partial[at + 1]) partial[at + 1] = sample;
        partial[at + 2] = (first ? 0 : partial[at + 2]) + sample * sample;
      }
      if (++this.#frameCount < LIVE_COLUMN_FRAMES) continue;
      for (let at = 2; at < partial.length; at += 3) partial[at] = Math.sqrt(partial[at] / LIVE_COLUMN_FRAMES);
      columns.set(partial, filled);
      filled += partial.length;
      this.#frameCount = 0;
    }
    return columns;
  }
}
