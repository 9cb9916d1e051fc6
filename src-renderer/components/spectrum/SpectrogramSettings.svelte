<script lang="ts">
  import { WINDOW_SIZES } from '../../../src-main/api/spectrogram';
  import { preferences } from '../../state/preferences.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { wholeAxis } from '../../waveform/frequency-zoom';
  import Checkbox from '../controls/Checkbox.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { choicesOf, volumeLabel } from '../labels';
  import BandFields from './BandFields.svelte';

  const FLOORS_DB = [-120, -110, -100, -90, -80, -70, -60];
  const TOPS_DB = [0, -10, -20, -30, -40, -50];

  const { tab }: { tab: Tab } = $props();
  const { values } = preferences;
  const levels = (list: number[]): { value: number; label: string }[] =>
    list.map((value) => ({ value, label: volumeLabel(value) }));
  const windows = $derived([
    { value: 0, label: 'Automatic' },
    ...WINDOW_SIZES.map((value) => ({
      value,
      label: `${value} (${Number(((1000 * value) / tab.view.sampleRate).toPrecision(2))} ms)`,
    })),
  ]);
</script>

<Checkbox
  label="Show the waveform too"
  checked={tab.mode === 'both'}
  onchange={(on) => (tab.mode = on ? 'both' : 'spectrogram')}
/>
<SelectField
  label="Window"
  hint="Short for timing, long for pitch."
  value={values.spectrogramWindow ?? 0}
  choices={windows}
  onchange={(frames) => preferences.set({ spectrogramWindow: WINDOW_SIZES.find((size) => size === frames) ?? null })}
/>
<SelectField
  label="Brightest"
  value={values.spectrogramTopDb}
  choices={levels(TOPS_DB)}
  onchange={(spectrogramTopDb) => preferences.set({ spectrogramTopDb })}
/>
<SelectField
  label="Darkest"
  value={values.spectrogramFloorDb}
  choices={levels(FLOORS_DB)}
  onchange={(spectrogramFloorDb) => preferences.set({ spectrogramFloorDb })}
/>
<hr />
<SelectField
  label="Axis"
  value={values.spectrogramScale}
  choices={choicesOf({ logarithmic: 'Logarithmic', linear: 'Linear' })}
  onchange={(spectrogramScale) => preferences.set({ spectrogramScale })}
/>
<BandFields
  band={tab.frequencyZoom}
  sampleRate={tab.view.sampleRate}
  bottomHz={wholeAxis(tab.view.sampleRate).lowHz}
  noneLabel="Show Every Frequency"
  onchange={(band) => (tab.frequencyZoom = band)}
/>
