import { positionOf, shadeOf, type FrequencyAxis } from '../../src-main/api/spectrogram';
import { token, type Surface } from './canvas';
import type { Lane } from './lanes';
import type { Spectrum } from './picture';
import { scratch } from './pixels';
import { clamp, xOf, type Viewport } from './viewport';

export interface SpectrumStyle {
  readonly viewport: Viewport;
  readonly axis: FrequencyAxis;
  /** The levels of the darkest and the brightest colour. */
  readonly floorDb: number;
  readonly topDb: number;
}

/** A colour for each of the 256 shades. */
function palette({ floorDb, topDb }: SpectrumStyle): Uint32Array {
  const context = scratch(256, 1);
  const gradient = context.createLinearGradient(shadeOf(floorDb), 0, shadeOf(topDb) + 1, 0);
  const stops = token('spectrum').split(',');
  stops.forEach((colour, index) => gradient.addColorStop(index / (stops.length - 1), colour.trim()));
  context.fillStyle = gradient;
  context.fillRect(0, 0, 256, 1);
  return new Uint32Array(context.getImageData(0, 0, 256, 1).data.buffer);
}

const images = new WeakMap<Spectrum, { readonly levels: string; readonly canvas: OffscreenCanvas }>();

function imageOf(picture: Spectrum, style: SpectrumStyle): OffscreenCanvas {
  const levels = `${style.floorDb} ${style.topDb}`;
  const known = images.get(picture);
  if (known?.levels === levels) return known.canvas;
  const { shades, columnCount } = picture;
  const height = picture.rowCount * picture.channelCount;
  const context = scratch(columnCount, height);
  const image = context.createImageData(columnCount, height);
  const pixels = new Uint32Array(image.data.buffer);
  const colours = palette(style);
  for (let row = 0, at = 0; row < height; row++) {
    for (let from = row; from < shades.length; from += height) pixels[at++] = colours[shades[from]];
  }
  context.putImageData(image, 0, 0);
  images.set(picture, { levels, canvas: context.canvas });
  return context.canvas;
}

/** The picture may be from another zoom, in time or in frequency, and is then stretched to its place. */
export function paintSpectrum(
  { context, ratio, width }: Surface,
  lane: Lane,
  picture: Spectrum,
  channel: number,
  style: SpectrumStyle,
): void {
  const { firstColumn, columnCount, framesPerColumn, rowCount } = picture;
  const [left, right] = [firstColumn, firstColumn + columnCount].map(
    (column) => xOf(style.viewport, column * framesPerColumn) * ratio,
  );
  const [top, bottom] = [picture.highHz, picture.lowHz].map(
    (hz) => lane.top + lane.height * (1 - clamp(positionOf(style.axis, hz), -1000, 1000)),
  );
  context.save();
  context.beginPath();
  context.rect(0, lane.top, width, lane.height);
  context.clip();
  // Smoothing would dim a thin line, unless it is two pixels wide or more.
  context.imageSmoothingEnabled = ratio >= 2;
  context.drawImage(
    imageOf(picture, style),
    0,
    channel * rowCount,
    columnCount,
    rowCount,
    left,
    top,
    right - left,
    bottom - top,
  );
  context.restore();
}
