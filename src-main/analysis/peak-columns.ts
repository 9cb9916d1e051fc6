import type { PeaksView } from '../api/document-views';
import type { Samples } from '../core/audio';

export interface ColumnsShape {
  readonly firstChannel: number;
  readonly channelCount: number;
  readonly columnCount: number;
}

/** Builds one screen of waveform. A column may gather its frames from many pieces. */
export class PeakColumns {
  /** Cleared when an estimate is added. */
  exact = true;
  /** A factor for each channel of the audio, which scales whatever is added while it is set. */
  gain: readonly number[] | null = null;
  private readonly min: Float32Array;
  private readonly max: Float32Array;
  private readonly squares: Float64Array;
  private readonly frames: Float64Array;

  constructor(readonly shape: ColumnsShape) {
    const count = shape.channelCount * shape.columnCount;
    this.min = new Float32Array(count).fill(Infinity);
    this.max = new Float32Array(count).fill(-Infinity);
    this.squares = new Float64Array(count);
    this.frames = new Float64Array(count);
  }

  /** Adds a summary of some frames to a column. `lane` counts channels from `firstChannel`. */
  add(column: number, lane: number, min: number, max: number, sumOfSquares: number, frameCount: number): void {
    const at = lane * this.shape.columnCount + column;
    const factor = this.gain?.[this.shape.firstChannel + lane] ?? 1;
    const low = factor * (factor < 0 ? max : min);
    const high = factor * (factor < 0 ? min : max);
    if (low < this.min[at]) this.min[at] = low;
    if (high > this.max[at]) this.max[at] = high;
    this.squares[at] += factor * factor * sumOfSquares;
    this.frames[at] += frameCount;
  }

  addSilence(column: number, frameCount: number): void {
    if (frameCount === 0) return;
    for (let lane = 0; lane < this.shape.channelCount; lane++) this.add(column, lane, 0, 0, 0, frameCount);
  }

  /** `samples` has every channel of the audio, and the frames count from its start. */
  addSamples(column: number, samples: Samples, channelCount: number, startFrame: number, endFrame: number): void {
    const end = endFrame * channelCount;
    for (let lane = 0; lane < this.shape.channelCount; lane++) {
      let min = Infinity;
      let max = -Infinity;
      let squares = 0;
      for (let at = startFrame * channelCount + this.shape.firstChannel + lane; at < end; at += channelCount) {
        const sample = samples[at];
        if (sample < min) min = sample;
        if (sample > max) max = sample;
        squares += sample * sample;
      }
      this.add(column, lane, min, max, squares, endFrame - startFrame);
    }
  }

  view(): PeaksView {
    const { frames, squares } = this;
    const min = this.min.slice();
    const max = this.max.slice();
    const rms = new Float32Array(frames.length);
    for (let at = 0; at < frames.length; at++) {
      if (frames[at] === 0) min[at] = max[at] = 0;
      // The bound holds even when absurdly loud floats overflow the stored sum of squares.
      else rms[at] = Math.min(Math.sqrt(squares[at] / frames[at]), Math.max(-min[at], max[at]));
    }
    return { min, max, rms, exact: this.exact };
  }
}
