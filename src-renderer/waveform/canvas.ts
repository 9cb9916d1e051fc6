import { display } from '../state/display.svelte';
import { shell } from '../state/shell.svelte';

/** More than any ruler or strip has. */
const LEAST_LARGE_CSS_PIXELS = 160_000;

/** A cleared canvas. All drawing is in device pixels, which keeps lines sharp at any ratio. */
export interface Surface {
  readonly context: CanvasRenderingContext2D;
  readonly width: number;
  readonly height: number;
  /** Device pixels per CSS pixel. */
  readonly ratio: number;
}

/**
 * With no graphics card, Chromium gives an ordinary canvas new memory for every frame, and for a large one that costs
 * more than all the drawing. A desynchronized canvas keeps its memory. Other systems may show one half drawn.
 */
function isDesynchronized(cssPixelCount: number): boolean {
  const { drawsInSoftware, platform } = shell.facts;
  return cssPixelCount >= LEAST_LARGE_CSS_PIXELS && drawsInSoftware && platform === 'linux';
}

/** Sizes a canvas for a box in CSS pixels. An effect that calls this runs again when the pixel ratio changes. */
export function prepareCanvas(canvas: HTMLCanvasElement, cssWidth: number, cssHeight: number): Surface {
  const ratio = display.pixelRatio;
  const width = Math.max(1, Math.round(cssWidth * ratio));
  const height = Math.max(1, Math.round(cssHeight * ratio));
  const context = canvas.getContext('2d', { desynchronized: isDesynchronized(cssWidth * cssHeight) });
  if (!context) throw new Error('There is not enough graphics memory to draw the waveform. Make the window smaller.');
  if (canvas.width !== width) canvas.width = width;
  if (canvas.height !== height) canvas.height = height;
  canvas.style.width = `${width / ratio}px`;
  canvas.style.height = `${height / ratio}px`;
  context.clearRect(0, 0, width, height);
  return { context, width, height, ratio };
}

const tokens = new Map<string, string>();
let tokensLook = -1;

/** A value from tokens.css, such as `token('wave-peak')`. An effect that calls this runs again when the theme changes. */
export function token(name: string): string {
  if (tokensLook !== display.look) tokens.clear();
  tokensLook = display.look;
  const value = tokens.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  tokens.set(name, value);
  return value;
}

export function useFont({ context, ratio }: Surface, cssSize: number, weight = 400): void {
  context.font = `${weight} ${cssSize * ratio}px ${token('font')}`;
}

/** The width of a one-pixel line, in whole device pixels. */
export function hairline({ ratio }: Surface): number {
  return Math.max(1, Math.floor(ratio));
}
