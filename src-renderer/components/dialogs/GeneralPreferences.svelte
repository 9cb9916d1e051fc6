<script lang="ts">
  import { onMount } from 'svelte';
  import { TIMECODE_RATES } from '../../../src-main/api/time/timecode';
  import { player } from '../../playback/player.svelte';
  import { notices } from '../../state/notices.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { TIME_FORMAT_LABELS, choicesOf } from '../labels';

  const SCALES = [0.75, 0.9, 1, 1.1, 1.25, 1.5, 1.75, 2];
  const { values } = preferences;

  let devices = $state.raw<MediaDeviceInfo[]>([]);
  const outputs = $derived.by(() => {
    const connected = devices
      .filter(({ kind, deviceId }) => kind === 'audiooutput' && !['', 'default', 'communications'].includes(deviceId))
      .map(({ deviceId, label }) => ({ value: deviceId, label }));
    const choices = [{ value: '', label: 'System default' }, ...connected];
    const known = choices.some(({ value }) => value === values.outputDeviceId);
    return known ? choices : [...choices, { value: values.outputDeviceId, label: 'A device that is not connected' }];
  });

  onMount(() => {
    const refresh = (): void =>
      void navigator.mediaDevices.enumerateDevices().then((all) => (devices = all), notices.report);
    refresh();
    navigator.mediaDevices.addEventListener('devicechange', refresh);
    return () => navigator.mediaDevices.removeEventListener('devicechange', refresh);
  });

  function chooseOutput(outputDeviceId: string): void {
    player.stop();
    preferences.set({ outputDeviceId });
  }
</script>

<h3 class="caption">Appearance</h3>
<SelectField
  label="Theme"
  value={values.theme}
  choices={choicesOf({ system: 'Follow the system', light: 'Light', dark: 'Dark' })}
  onchange={(theme) => preferences.set({ theme })}
/>
<SelectField
  label="Interface size"
  value={values.interfaceScale}
  choices={SCALES.map((value) => ({ value, label: `${Math.round(value * 100)}%` }))}
  onchange={(interfaceScale) => preferences.set({ interfaceScale })}
/>
<SelectField
  label="Time"
  value={values.timeFormat}
  choices={choicesOf(TIME_FORMAT_LABELS)}
  onchange={(timeFormat) => preferences.set({ timeFormat })}
/>
{#if values.timeFormat === 'timecode'}
  <SelectField
    label="Timecode rate"
    value={values.timecodeRate}
    choices={TIMECODE_RATES.map(({ label }) => ({ label, value: label }))}
    hint="For files that state none."
    onchange={(timecodeRate) => preferences.set({ timecodeRate })}
  />
{/if}
<Checkbox
  label="Bring back the open files at the next launch"
  checked={values.reopenTabs}
  onchange={(reopenTabs) => preferences.set({ reopenTabs })}
/>
<h3 class="caption">Playback</h3>
<SelectField label="Output" value={values.outputDeviceId} choices={outputs} onchange={chooseOutput} />
<Checkbox
  label="Scroll to follow the playhead"
  checked={values.followPlayhead}
  onchange={(followPlayhead) => preferences.set({ followPlayhead })}
/>
