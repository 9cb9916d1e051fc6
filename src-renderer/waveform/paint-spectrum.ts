import { token, type Surface } from './canvas';
import type { Lane } from './lanes';
import type { Picture } from './picture';
import { scratch } from './pixels';
import { xOf, type Viewport } from './viewport';

type Spectrum = Extract<Picture, { kind: 'spectrum' }>;

/** A colour for each of the 256 levels. */
function palette(): Uint32Array {
  const context = scratch(256, 1);
  const gradient = context.createLinearGradient(0, 0, 256, 0);
  const stops = token('spectrum').split(',');
  stops.forEach((colour, index) => gradient.addColorStop(index / (stops.length - 1), colour.trim()));
  context.fillStyle = gradient;
  context.fillRect(0, 0, 256, 1);
  return new Uint32Array(context.getImageData(0, 0, 256, 1).data.buffer);
}

const images = new WeakMap<Spectrum, OffscreenCanvas>();

function imageOf(picture: Spectrum): OffscreenCanvas {
  const known = images.get(picture);
  if (known) return known;
  const { levels, columnCount, rowCount, channelCount } = picture;
  const context = scratch(columnCount, rowCount * channelCount);
  const image = context.createImageData(columnCount, rowCount * channelCount);
  const pixels = new Uint32Array(image.data.buffer);
  const colours = palette();
  for (let index = 0; index < levels.length; index++) pixels[index] = colours[levels[index]];
  context.putImageData(image, 0, 0);
  images.set(picture, context.canvas);
  return context.canvas;
}

export function paintSpectrum(surface: Surface, lane: Lane, picture: Spectrum, channel: number, view: Viewport): void {
  const { firstColumn, columnCount, framesPerColumn, rowCount } = picture;
  const [left, right] = [firstColumn, firstColumn + columnCount].map(
    (column) => xOf(view, column * framesPerColumn) * surface.ratio,
  );
  const source = [0, channel * rowCount, columnCount, rowCount] as const;
  surface.context.drawImage(imageOf(picture), ...source, left, lane.top, right - left, lane.height);
}
