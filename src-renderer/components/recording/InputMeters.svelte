<!-- The bars, their scale and the clip light. They fill the areas of those names in the input panel's grid. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { METER_FLOOR_DB, NO_READING } from '../../capture/meter-ballistics';
  import { microphone } from '../../capture/microphone.svelte';
  import { announce } from '../../state/notices.svelte';
  import MeterBars from './MeterBars.svelte';
  import { decibelLabel } from './recording-labels';

  const readings = $derived(microphone.readings.length > 0 ? microphone.readings : [NO_READING, NO_READING]);
  const labels = $derived(readings.length === 1 ? ['Input level'] : ['Left input level', 'Right input level']);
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
