<!-- The bars, their scale and the clip light. They fill the areas of those names in the input panel's grid. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { METER_FLOOR_DB, NO_READING, type MeterReading } from '../../capture/meter-ballistics';
  import { microphone } from '../../capture/microphone.svelte';
  import { announce } from '../../state/notices.svelte';
  import MeterBars from './MeterBars.svelte';
  import { decibelLabel } from './recording-labels';

  /** There is room for two bars. More channels share one, and each has its own in the input's options. */
  const readings = $derived.by(() => {
    const all = microphone.readings;
    if (all.length <= 2) return all.length > 0 ? all : [NO_READING, NO_READING];
    const highest = (key: keyof MeterReading): number => Math.max(...all.map((reading) => reading[key]));
    return [{ peakDb: highest('peakDb'), rmsDb: highest('rmsDb'), holdDb: highest('holdDb') }];
  });
  const soleLabel = $derived(microphone.readings.length > 2 ? 'Level of the loudest input' : 'Input level');
  const labels = $derived(readings.length === 1 ? [soleLabel] : ['Left input level', 'Right input level']);
  const heldDb = $derived(Math.max(...readings.map(({ holdDb }) => holdDb)));

  $effect(() => {
    if (microphone.clipped) untrack(() => announce('The input clipped'));
  });
</script>

<MeterBars {readings} {labels} />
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
