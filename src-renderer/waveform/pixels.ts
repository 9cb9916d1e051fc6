import type { Bars } from './bars';
import { token, type Surface } from './canvas';

/** A canvas off the screen. */
export function scratch(width: number, height: number): OffscreenCanvasRenderingContext2D {
  const context = new OffscreenCanvas(width, height).getContext('2d');
  if (!context) throw new Error('There is not enough graphics memory to draw the audio. Make the window smaller.');
  return context;
}

const pixels = new Map<string, number>();

/** A colour from tokens.css, as the four bytes of a pixel. */
export function tokenPixel(name: string): number {
  const colour = token(name);
  let pixel = pixels.get(colour);
  if (pixel === undefined) {
    const context = scratch(1, 1);
    context.fillStyle = colour;
    context.fillRect(0, 0, 1, 1);
    [pixel] = new Uint32Array(context.getImageData(0, 0, 1, 1).data.buffer);
    pixels.set(colour, pixel);
  }
  return pixel;
}

/** Megabytes, so it is kept from one frame to the next. */
let bytes = new Uint8ClampedArray(0);

/** Replaces the rows that the bars reach, counting from `top`. Whatever lies under them must be painted afterwards. */
export function putBars({ context }: Surface, bars: Bars, top: number): void {
  const byteCount = (bars.bottom - bars.top) * bars.width * 4;
  if (byteCount <= 0) return;
  if (bytes.length < byteCount) bytes = new Uint8ClampedArray(byteCount);
  bars.draw(new Uint32Array(bytes.buffer));
  context.putImageData(new ImageData(bytes.subarray(0, byteCount), bars.width), 0, top + bars.top);
}
