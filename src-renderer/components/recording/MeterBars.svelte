<!-- Level bars and their scale. They fill the areas of those names in the input panel's grid. -->
<script lang="ts">
  import { METER_FLOOR_DB, type MeterReading } from '../../capture/meter-ballistics';
  import LevelMeter from './LevelMeter.svelte';

  const SCALE_DB = [-48, -36, -24, -18, -12, -6];

  const { readings, labels }: { readings: readonly MeterReading[]; labels: readonly string[] } = $props();
</script>

<div class="bars">
  {#each readings as reading, channel (channel)}
    <LevelMeter label={labels[channel]} {reading} />
  {/each}
</div>
<div class="scale numeric" aria-hidden="true">
  {#each SCALE_DB as levelDb (levelDb)}
    <span class:minor={levelDb % 12 !== 0} style:left="{(1 - levelDb / METER_FLOOR_DB) * 100}%">−{-levelDb}</span>
  {/each}
</div>

<style>
  .bars {
    grid-area: bars;
    display: flex;
    flex-direction: column;
    gap: 2px;
    height: 12px;
  }

  .scale {
    grid-area: scale;
    position: relative;
    height: 11px;
    color: var(--text-muted);
    font-size: 9px;
    line-height: 12px;
    container-type: inline-size;
  }

  .scale span {
    position: absolute;
    transform: translateX(-50%);
  }

  @container (max-width: 220px) {
    .minor {
      display: none;
    }
  }

  @container (max-width: 110px) {
    .scale span:nth-child(2),
    .scale span:nth-child(5) {
      display: none;
    }
  }
</style>
