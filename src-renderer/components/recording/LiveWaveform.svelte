<script lang="ts">
  import { untrack } from 'svelte';
  import type { LivePeaks } from '../../capture/live-peaks';
  import { recorder } from '../../capture/recorder.svelte';
  import { display } from '../../state/display.svelte';
  import { prepareCanvas } from '../../waveform/canvas';
  import { drawScale, drawWhole, pixelOf, RULER_HEIGHT, SCALE_WIDTH } from './live-drawing';
  import LiveTile from './LiveTile.svelte';

  const { recent, whole }: { recent: LivePeaks; whole: LivePeaks } = $props();
  const OVERVIEW_HEIGHT = 40;
  const HEAD_ROOM = 48;
  const TILE_PIXELS = 64;

  let width = $state(0);
  let height = $state(0);
  let overviewCanvas: HTMLCanvasElement;
  let scaleCanvas: HTMLCanvasElement;

  const { sampleRate, markers } = $derived(recorder);
  const ratio = $derived(display.pixelRatio);
  const scene = $derived({ peaks: recent, sampleRate, markers });

  /** A take's channels never change, though its view is sent anew with every change of state. */
  const tracks = $derived(recent && untrack(() => recorder.take?.tracks ?? []));
  const labels = $derived(
    tracks.length > 0 ? tracks.map(({ number }) => String(number)) : recent.channelCount === 1 ? ['M'] : ['L', 'R'],
  );

  // The take grows from the left, and scrolls once it has filled the view.
  const viewPixels = $derived(Math.max(0, Math.round((width - SCALE_WIDTH) * ratio)));
  const headPixel = $derived(pixelOf(recorder.elapsedFrames, sampleRate, ratio));
  const scrollPixel = $derived(Math.max(0, headPixel - viewPixels + Math.round(HEAD_ROOM * ratio)));
  const firstTile = $derived(Math.floor(scrollPixel / TILE_PIXELS));
  const tiles = $derived(Array.from({ length: Math.ceil(viewPixels / TILE_PIXELS) + 1 }, (_, n) => firstTile + n));

  /** The overview hardly changes from one block to the next, so it follows in steps of half a second or a few pixels. */
  const overviewFrames = $derived.by(() => {
    const step = Math.max(sampleRate / 2, 2 ** Math.floor(Math.log2(recorder.elapsedFrames / 256)));
    return Math.ceil(recorder.elapsedFrames / step) * step;
  });

  $effect(() => drawScale(prepareCanvas(scaleCanvas, SCALE_WIDTH, height), labels));
  $effect(() => {
    const surface = prepareCanvas(overviewCanvas, width - SCALE_WIDTH, OVERVIEW_HEIGHT);
    drawWhole(surface, { ...scene, peaks: whole }, overviewFrames);
  });
</script>

<div class="live" role="img" aria-label="Waveform of the take so far" style:--scale-width="{SCALE_WIDTH}px">
  <div class="overview" style:height="{OVERVIEW_HEIGHT + 1}px"><canvas bind:this={overviewCanvas}></canvas></div>
  <div class="lanes" bind:clientWidth={width} bind:clientHeight={height}>
    <canvas bind:this={scaleCanvas}></canvas>
    <div class="view">
      <div class="tiles" style:transform="translateX({(firstTile * TILE_PIXELS - scrollPixel) / ratio}px)">
        {#each tiles as tile (tile)}
          <LiveTile {scene} firstPixel={tile * TILE_PIXELS} pixelCount={TILE_PIXELS} {headPixel} {height} />
        {/each}
      </div>
      <div
        class="head"
        class:running={recorder.phase === 'recording'}
        style:transform="translateX({(headPixel - scrollPixel) / ratio}px)"
      ></div>
      {#each tracks as { name }, lane (lane)}
        {@const top = RULER_HEIGHT + ((height - RULER_HEIGHT) * lane) / tracks.length}
        {#if name}<bdi class="name ellipsis" style:top="{top + 3}px">{name}</bdi>{/if}
      {/each}
    </div>
  </div>
</div>

<style>
  .live {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }

  .overview {
    flex: none;
    padding-left: var(--scale-width);
    border-bottom: 1px solid var(--border);
    background: var(--surface);
    contain: strict;
  }

  .lanes {
    position: relative;
    flex: 1;
    contain: strict;
  }

  .view {
    position: absolute;
    inset: 0 0 0 var(--scale-width);
    overflow: hidden;
  }

  /* The background makes this layer opaque, so that nothing under it is drawn or blended. */
  .tiles {
    background: var(--window);
    display: flex;
    width: max-content;
    will-change: transform;
  }

  .head {
    position: absolute;
    inset: 0 auto 0 0;
    width: 2px;
    background: var(--text-muted);
    will-change: transform;
  }

  .name {
    position: absolute;
    left: 4px;
    max-width: 200px;
    padding: 0 5px;
    border-radius: 3px;
    background: var(--surface);
    font-size: 11px;
    font-weight: 500;
    line-height: 16px;
  }

  .running {
    background: var(--record);
  }

  @media (max-height: 400px) {
    .overview {
      display: none;
    }
  }
</style>
