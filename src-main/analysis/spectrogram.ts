import { frequencyAt, shadeOf, type SpectrogramShape } from '../api/spectrogram';
import type { AudioReader } from '../core/audio';
import { HighestPowers, WINDOWS_AT_ONCE } from '../kernels/spectrum';
import { blockFramesFor, readPadded } from './blocks';
import { transformFramesFor } from './spectra';

/** A logarithmic axis spreads out the bass, and needs the longer window to resolve it. */
const WINDOW_SECONDS = { linear: 0.022, logarithmic: 0.085 };

/** A stretch of time that is drawn as one column. Its windows are centred from `first` to `last`, and overlap by half. */
export interface Cell {
  readonly first: number;
  readonly last: number;
}

export function spectrogramWindowFrames({ windowFrames, scale }: SpectrogramShape, sampleRate: number): number {
  return windowFrames ?? transformFramesFor(WINDOW_SECONDS[scale], sampleRate);
}

/**
 * Cell after cell, each with the rows of each channel from the highest frequency down. A row shows the highest level
 * that any window has in it, so a short sound keeps its level however long the cell is.
 */
export function shadeCells(audio: AudioReader, shape: SpectrogramShape, cells: readonly Cell[]): Uint8Array {
  const { firstChannel, channelCount, rowCount } = shape;
  const windowFrames = spectrogramWindowFrames(shape, audio.sampleRate);
  const transform = new HighestPowers(windowFrames);
  const highest = Array.from({ length: channelCount }, () => new Float32Array(windowFrames / 2 + 1));
  const hopFrames = windowFrames / 2;
  const stepFrames =
    WINDOWS_AT_ONCE * hopFrames * Math.ceil(blockFramesFor(audio.channelCount) / WINDOWS_AT_ONCE / hopFrames);
  const buffer = new Float32Array((stepFrames + hopFrames) * audio.channelCount);
  const edges = rowEdges(shape, audio.sampleRate, windowFrames);
  const size = channelCount * rowCount;
  const shades = new Uint8ClampedArray(cells.length * size);
  cells.forEach(({ first, last }, index) => {
    const at = index * size;
    if (first === cells[index - 1]?.first && last === cells[index - 1].last)
      return void shades.copyWithin(at, at - size, at);
    for (const powers of highest) powers.fill(0);
    for (let centre = first; centre < last + hopFrames; centre += stepFrames) {
      const [from, to] = [Math.min(last, centre), Math.min(last, centre + stepFrames - hopFrames)];
      const samples = buffer.subarray(0, (to - from + windowFrames) * audio.channelCount);
      readPadded(audio, from - hopFrames, samples);
      transform.raise(samples, audio.channelCount, firstChannel, highest);
    }
    highest.forEach((powers, lane) => shade(powers, edges, shades.subarray(at + lane * rowCount)));
  });
  return new Uint8Array(shades.buffer);
}

/** The borders of the rows from the top down, in bins. */
function rowEdges(shape: SpectrogramShape, sampleRate: number, windowFrames: number): Float64Array {
  return Float64Array.from(
    { length: shape.rowCount + 1 },
    (_, row) => windowFrames * Math.min(0.5, frequencyAt(shape, 1 - row / shape.rowCount) / sampleRate),
  );
}

/** A row shows its strongest bin, so that a tone keeps its level. A row that holds no bin is interpolated. */
function shade(powers: Float32Array, edges: Float64Array, target: Uint8ClampedArray): void {
  for (let row = 0; row + 1 < edges.length; row++) {
    const top = Math.floor(edges[row]);
    const bottom = Math.ceil(edges[row + 1]);
    let power = 0;
    for (let bin = bottom; bin <= top; bin++) if (powers[bin] > power) power = powers[bin];
    if (bottom > top) {
      const below = Math.sqrt(powers[top]);
      power = (below + (Math.sqrt(powers[bottom]) - below) * ((edges[row] + edges[row + 1]) / 2 - top)) ** 2;
    }
    target[row] = shadeOf(10 * Math.log10(power));
  }
}
