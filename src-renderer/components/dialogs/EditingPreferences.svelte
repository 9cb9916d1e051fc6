<script lang="ts">
  import { preferences } from '../../state/preferences.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import SilenceFields from '../SilenceFields.svelte';

  const CROSSFADES_MS = [0, 2, 5, 10, 20, 50];
  const { values } = preferences;
</script>

<h3 class="caption">Cuts</h3>
<SelectField
  label="Crossfade at cuts"
  hint="Hides the click of a cut, by changing the samples beside it."
  value={values.crossfadeMs}
  choices={CROSSFADES_MS.map((value) => ({ value, label: value > 0 ? `${value} ms` : 'Off' }))}
  onchange={(crossfadeMs) => preferences.set({ crossfadeMs })}
/>
<Checkbox
  label="Snap the selection to zero crossings after each drag"
  checked={values.snapToZero}
  onchange={(snapToZero) => preferences.set({ snapToZero })}
/>
<h3 class="caption">Saving</h3>
<Checkbox
  label="Dither audio that loses bit depth"
  hint="Audio that you have not changed is copied as it is, and never dithered."
  checked={values.dither}
  onchange={(dither) => preferences.set({ dither })}
/>
<h3 class="caption">Finding and trimming silence</h3>
<SilenceFields />
