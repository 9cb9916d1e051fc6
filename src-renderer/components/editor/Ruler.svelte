<script lang="ts">
  import type { Tab } from '../../state/tab.svelte';
  import { xIn } from '../../waveform/drag';
  import { canvasPainter } from '../../waveform/canvas-painter.svelte';
  import { paintTicks } from '../../waveform/paint-ruler';
  import { pressToScrub } from '../../waveform/select-gesture';
  import { rulerTicks } from '../../waveform/clock-ticks';
  import { turnWheel } from '../../waveform/wheel';

  const HEIGHT = 24;

  const { tab }: { tab: Tab } = $props();

  const paint = canvasPainter(() => {
    const { viewport, width } = tab;
    const ticks = rulerTicks(viewport, width, tab.display);
    return { width, height: HEIGHT, viewport, ticks };
  }, paintTicks);
</script>

<div
  class="ruler"
  aria-hidden="true"
  style:height="{HEIGHT}px"
  onpointerdown={(event) => pressToScrub(event, event.currentTarget, tab)}
  onwheel={(event) => turnWheel(event, tab, xIn(event.currentTarget, event))}
>
  <canvas {@attach paint}></canvas>
</div>

<style>
  .ruler {
    flex: none;
    margin-left: var(--gutter);
    overflow: hidden;
    cursor: ew-resize;
    touch-action: none;
  }
</style>
