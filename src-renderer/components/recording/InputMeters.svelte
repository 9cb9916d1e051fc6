<!-- The bars, their scale and the clip light. They fill the areas of those names in the input panel's grid. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { METER_FLOOR_DB, NO_READING } from '../../capture/meter-ballistics';
  import { microphone } from '../../capture/microphone.svelte';
  import { announce } from '../../state/notices.svelte';
  import LevelMeter from './LevelMeter.svelte';
  import { decibelLabel } from './recording-labels';

  const SCALE_DB = [-48, -36, -24, -18, -12, -6];

  const readings = $derived(microphone.readings.length > 0 ? microphone.readings : [NO_READING, NO_READING]);
  const labels = $derived(readings.length === 1 ? ['Input level'] : ['Left input level', 'Right input level']);
  const heldDb = $derived(Math.max(...readings.map(({ holdDb }) => holdDb)));

  $effect(() => {
    if (microphone.clipped) untrack(() => announce('The input clipped'));
  });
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
<button
  type="button"
  class="peak numeric"
  class:clipped={microphone.clipped}
  aria-label={microphone.clipped ? 'Clip light: the input clipped. Clear it' : 'Clip light: no clipping'}
  title={microphone.clipped ? 'The input clipped. Click to clear.' : 'Held peak, in dBFS'}
  onclick={() => (microphone.clipped = false)}
>
  {microphone.clipped ? 'CLIP' : heldDb > METER_FLOOR_DB ? decibelLabel(heldDb) : '−∞'}
</button>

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

  .peak {
    grid-area: peak;
    width: 40px;
    height: 23px;
    border-radius: 4px;
    background: var(--surface-sunken);
    color: var(--text-muted);
    font-size: 11px;
    font-weight: 500;
    contain: strict;
  }

  .peak.clipped {
    background: var(--record);
    color: var(--on-record);
    font-weight: 700;
  }
</style>
