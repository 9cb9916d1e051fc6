import { LIVE_COLUMN_FRAMES } from '../api/recording-calls';

/** Sums up a take's audio as the columns of its live waveform. */
export class LiveColumns {
  /** Minimum, maximum and sum of squares for each channel of the unfinished column. */
  readonly #open: Float64Array;
  #frameCount = 0;

  constructor(private readonly channelCount: number) {
    this.#open = new Float64Array(channelCount * 3);
  }

  /** The columns that these samples complete, laid out as in `TakeProgress`. */
  add(samples: Float32Array): Float32Array {
    const open = this.#open;
    const columnCount = Math.floor((this.#frameCount + samples.length / this.channelCount) / LIVE_COLUMN_FRAMES);
    const columns = new Float32Array(columnCount * open.length);
    for (let index = 0, filled = 0; index < samples.length;) {
      const first = this.#frameCount === 0;
      for (let at = 0; at < open.length; at += 3) {
        const sample = samples[index++];
        if (first || sample < open[at]) open[at] = sample;
        if (first || sample > open[at + 1]) open[at + 1] = sample;
        open[at + 2] = (first ? 0 : open[at + 2]) + sample * sample;
      }
      if (++this.#frameCount < LIVE_COLUMN_FRAMES) continue;
      for (let at = 2; at < open.length; at += 3) open[at] = Math.sqrt(open[at] / LIVE_COLUMN_FRAMES);
      columns.set(open, filled);
      filled += open.length;
      this.#frameCount = 0;
    }
    return columns;
  }
}
