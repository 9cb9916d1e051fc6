<!-- The decibel or frequency scale to the left of one pane. -->
<script lang="ts">
  import { canvasPainter } from '../../waveform/canvas-painter.svelte';
  import type { Lane } from '../../waveform/lanes';
  import { paintScale } from '../../waveform/paint-lanes';
  import type { ScaleMark } from '../../waveform/ticks';

  interface Props {
    pane: Lane;
    laneCount: number;
    marks: readonly ScaleMark[];
    onwheel: (event: WheelEvent) => void;
    /** A double click undoes the zoom. */
    onreset: () => void;
  }

  const { pane, laneCount, marks, onwheel, onreset }: Props = $props();
  let width = $state(0);
  const paint = canvasPainter(() => ({ width, height: pane.height, laneCount, marks }), paintScale);
</script>

<div
  aria-hidden="true"
  style:top="{pane.top}px"
  style:height="{pane.height}px"
  bind:clientWidth={width}
  {onwheel}
  ondblclick={onreset}
>
  <canvas {@attach paint}></canvas>
</div>

<style>
  div {
    position: absolute;
    width: 100%;
    overflow: hidden;
    box-shadow: 0 -1px var(--border-strong);
  }
</style>
