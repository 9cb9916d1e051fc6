<!-- A strip of the scrolling waveform. Only the strip that is growing is drawn again. -->
<script lang="ts">
  import { display } from '../../state/display.svelte';
  import { prepareCanvas } from '../../waveform/canvas';
  import { drawTile, type LiveScene } from './live-drawing';

  /** All but `height` are in device pixels. */
  interface Props {
    scene: LiveScene;
    firstPixel: number;
    pixelCount: number;
    headPixel: number;
    height: number;
  }

  const { scene, firstPixel, pixelCount, headPixel, height }: Props = $props();
  let canvas: HTMLCanvasElement;

  /** The waveform lags the head by an unfinished column, which may be this wide. */
  const LAG_PIXELS = 16;
  const filled = $derived(Math.max(0, Math.min(headPixel - firstPixel, pixelCount + LAG_PIXELS)));

  $effect(() => {
    void filled;
    drawTile(prepareCanvas(canvas, pixelCount / display.pixelRatio, height), scene, firstPixel);
  });
</script>

<canvas bind:this={canvas}></canvas>
