<!-- What counts as silence, for Find Regions and for Trim Silence. -->
<script lang="ts">
  import { preferences } from '../state/preferences.svelte';
  import NumberField from './controls/NumberField.svelte';

  const { compact = false }: { compact?: boolean } = $props();
  const { values } = preferences;
</script>

<NumberField
  label="Threshold"
  unit="dB"
  min={-120}
  max={0}
  slider={compact ? undefined : 'linear'}
  value={values.silenceThresholdDb}
  onchange={(silenceThresholdDb) => preferences.set({ silenceThresholdDb })}
/>
<NumberField
  label="Shortest silence"
  unit="s"
  min={0}
  max={3600}
  step={0.05}
  value={values.silenceSeconds}
  onchange={(silenceSeconds) => preferences.set({ silenceSeconds })}
/>
<NumberField
  label="Padding"
  unit="s"
  min={0}
  max={60}
  step={0.05}
  value={values.silencePaddingSeconds}
  onchange={(silencePaddingSeconds) => preferences.set({ silencePaddingSeconds })}
/>
