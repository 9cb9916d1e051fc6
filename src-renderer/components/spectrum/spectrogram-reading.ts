import { frequencyAt, levelOfShade, positionOf } from '../../../src-main/api/spectrogram';
import type { Spectrum } from '../../waveform/picture';

/** A place in the spectrogram. `position` runs from 0 at the bottom of the lane to 1 at its top. */
export interface SpectrumPlace {
  readonly x: number;
  readonly lane: number;
  readonly position: number;
}

export interface SpectrumReading {
  readonly hz: number;
  /** Null below the faintest shade. */
  readonly levelDb: number | null;
}

/** Every lane's rows at a frame. Empty if the picture does not reach there. */
function columnAt(
  { shades, firstColumn, framesPerColumn, rowCount, channelCount }: Spectrum,
  frame: number,
): Uint8Array {
  const [column, size] = [Math.floor(frame / framesPerColumn) - firstColumn, rowCount * channelCount];
  return column < 0 ? new Uint8Array() : shades.subarray(column * size, (column + 1) * size);
}

export function readingAt(picture: Spectrum, frame: number, lane: number, hz: number): SpectrumReading {
  const { rowCount } = picture;
  const row = Math.max(0, Math.min(rowCount - 1, Math.floor((1 - positionOf(picture, hz)) * rowCount)));
  const shade = columnAt(picture, frame)[lane * rowCount + row];
  return { hz, levelDb: shade > 0 ? levelOfShade(shade) : null };
}

/** The brightest place in any lane at a frame. Null in silence, or if the picture does not reach there. */
export function strongestAt(picture: Spectrum, frame: number): SpectrumReading | null {
  const column = columnAt(picture, frame);
  const shade = Math.max(0, ...column);
  const row = column.indexOf(shade) % picture.rowCount;
  return shade > 0
    ? { hz: frequencyAt(picture, 1 - (row + 0.5) / picture.rowCount), levelDb: levelOfShade(shade) }
    : null;
}
