<script lang="ts">
  import type { LivePeaks } from '../../capture/live-peaks';
  import { recorder } from '../../capture/recorder.svelte';
  import { display } from '../../state/display.svelte';
  import { prepareCanvas } from '../../waveform/canvas';
  import { drawLanes, drawRecent, drawWhole, SCALE_WIDTH, type LiveScene } from './live-drawing';

  const { recent, whole }: { recent: LivePeaks; whole: LivePeaks } = $props();
  const OVERVIEW_HEIGHT = 40;

  let width = $state(0);
  let height = $state(0);
  let overviewCanvas: HTMLCanvasElement;
  let lanesCanvas: HTMLCanvasElement;
  let waveCanvas: HTMLCanvasElement;

  const { sampleRate } = $derived(recorder);
  const running = $derived(recorder.phase === 'recording');
  /** The overview hardly changes from one block to the next, so it follows in quarter seconds. */
  const overviewFrames = $derived(Math.ceil((recorder.elapsedFrames * 4) / sampleRate) * (sampleRate / 4));
  const sceneOf = (peaks: LivePeaks, frameCount: number): LiveScene => ({
    peaks,
    frameCount,
    sampleRate,
    markers: recorder.markers,
  });

  /** Draws at the next frame, so a page that is hidden or catching up draws once and not for every block. */
  function drawSoon(draw: () => void): () => void {
    void [display.look, display.pixelRatio, width, height];
    const request = requestAnimationFrame(draw);
    return () => cancelAnimationFrame(request);
  }

  $effect(() => drawLanes(prepareCanvas(lanesCanvas, width, height), recent.channelCount));
  $effect(() => {
    const [scene, isRunning] = [sceneOf(recent, recorder.elapsedFrames), running];
    return drawSoon(() => drawRecent(prepareCanvas(waveCanvas, width - SCALE_WIDTH, height), scene, isRunning));
  });
  $effect(() => {
    const scene = sceneOf(whole, overviewFrames);
    return drawSoon(() => drawWhole(prepareCanvas(overviewCanvas, width - SCALE_WIDTH, OVERVIEW_HEIGHT), scene));
  });
</script>

<div class="live" role="img" aria-label="Waveform of the take so far" style:--scale-width="{SCALE_WIDTH}px">
  <div class="overview" style:height="{OVERVIEW_HEIGHT + 1}px"><canvas bind:this={overviewCanvas}></canvas></div>
  <div class="lanes" bind:clientWidth={width} bind:clientHeight={height}>
    <canvas class="behind" bind:this={lanesCanvas}></canvas>
    <canvas bind:this={waveCanvas}></canvas>
  </div>
</div>

<style>
  .live {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }

  .overview,
  .lanes {
    position: relative;
    overflow: hidden;
  }

  .overview {
    flex: none;
    border-bottom: 1px solid var(--border);
    background: var(--surface);
  }

  .lanes {
    flex: 1;
  }

  canvas {
    position: absolute;
    top: 0;
    left: var(--scale-width);
  }

  .behind {
    left: 0;
  }
</style>
