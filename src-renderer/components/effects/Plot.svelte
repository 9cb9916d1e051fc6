<!-- The frame, grid and scales of a curve. `plot.ts` describes its coordinates. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { lineThrough, type GridLine, type Point } from './plot';

  interface Props {
    /** What the picture shows, for a screen reader. */
    label: string;
    height: string;
    columns: readonly GridLine[];
    rows: readonly GridLine[];
    curve?: readonly Point[];
    /** SVG shapes that go behind the curve. */
    behind: Snippet;
    /** Elements that go over it, with absolute positions. */
    children: Snippet;
  }

  const { label, height, columns, rows, curve, behind, children }: Props = $props();
</script>

<div class="plot numeric">
  <div class="scale" aria-hidden="true">
    {#each rows as { at, label } (at)}<span class="level" style:top="{at}%">{label}</span>{/each}
  </div>
  <div class="area" style:height>
    <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label={label}>
      {#each columns as { at } (at)}<path class="grid" d="M{at},0V100" />{/each}
      {#each rows as { at, isAxis } (at)}<path class="grid" class:axis={isAxis} d="M0,{at}H100" />{/each}
      {@render behind()}
      {#if curve}<path class="curve" d={lineThrough(curve)} />{/if}
    </svg>
    {@render children()}
  </div>
  <div class="scale foot" aria-hidden="true">
    {#each columns as { at, label } (at)}<span style:left="{at}%">{label}</span>{/each}
  </div>
</div>

<style>
  .plot {
    display: grid;
    grid-template: auto 16px / var(--scale-width, 25px) minmax(0, 1fr);
    margin-top: 2px;
  }

  .area,
  .scale {
    position: relative;
  }

  svg {
    display: block;
    width: 100%;
    height: 100%;
    border-radius: 4px;
    outline: 1px solid var(--border);
    background: var(--lane);
    fill: none;
  }

  svg :global(path) {
    vector-effect: non-scaling-stroke;
  }

  .grid {
    stroke: var(--lane-grid);
    shape-rendering: crispEdges;
  }

  .axis {
    stroke: var(--lane-axis);
  }

  .curve {
    stroke: var(--accent);
    stroke-width: 2;
    stroke-linejoin: round;
  }

  .scale {
    color: var(--text-muted);
    font-size: 10px;
    white-space: nowrap;
  }

  span {
    position: absolute;
  }

  .level {
    right: 6px;
    translate: 0 -50%;
  }

  .foot {
    grid-column: 2;
  }

  .foot > span {
    top: 3px;
    translate: -50%;
  }
</style>
