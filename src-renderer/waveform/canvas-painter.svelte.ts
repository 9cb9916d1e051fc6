import { display } from '../state/display.svelte';
import { prepareCanvas, type Surface } from './canvas';

export interface Box {
  readonly width: number;
  readonly height: number;
}

/**
 * An attachment that paints a canvas when its scene or the theme changes, at most once a frame. A null scene leaves the
 * last picture up.
 */
export function canvasPainter<Scene extends Box>(
  scene: () => Scene | null,
  paint: (surface: Surface, scene: Scene) => void,
): (canvas: HTMLCanvasElement) => void {
  return (canvas) => {
    $effect(() => {
      const current = scene();
      void [display.look, display.pixelRatio];
      if (!current || current.width <= 0 || current.height <= 0) return;
      const request = requestAnimationFrame(() => paint(prepareCanvas(canvas, current.width, current.height), current));
      return () => cancelAnimationFrame(request);
    });
  };
}
