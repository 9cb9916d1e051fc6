<!-- The two edges of a band of frequencies. Null is every frequency. -->
<script lang="ts">
  import { BAND_LIMITS_HZ, type FrequencyBand } from '../../../src-main/api/frequency-band';
  import NumberField from '../controls/NumberField.svelte';

  interface Props {
    band: FrequencyBand | null;
    sampleRate: number;
    /** Where the frequencies start when there is no band. */
    bottomHz?: number;
    /** The label of the button that goes back to every frequency. */
    noneLabel: string;
    onchange: (band: FrequencyBand | null) => void;
  }

  const { band, sampleRate, bottomHz = 0, noneLabel, onchange }: Props = $props();
  const [lowestHz] = BAND_LIMITS_HZ;
  const highestHz = $derived(Math.max(lowestHz + 1, Math.ceil(sampleRate / 2)));
  const lowHz = $derived(Math.floor(band?.lowHz ?? Math.max(lowestHz, bottomHz)));
  const highHz = $derived(Math.min(highestHz, Math.ceil(band?.highHz ?? highestHz)));
</script>

<NumberField
  label="From"
  unit="Hz"
  min={lowestHz}
  max={highestHz - 1}
  step={10}
  value={lowHz}
  onchange={(hz) => onchange({ lowHz: hz, highHz: hz < highHz ? highHz : highestHz })}
/>
<NumberField
  label="To"
  unit="Hz"
  min={lowHz + 1}
  max={highestHz}
  step={10}
  value={highHz}
  onchange={(hz) => onchange({ lowHz, highHz: hz })}
/>
<button class="button" disabled={!band} onclick={() => onchange(null)}>{noneLabel}</button>
