<!-- The options for how the input is recorded, shown both in the input's popover and in Preferences. -->
<script lang="ts">
  import { COMPUTER_SOUND } from '../../../src-main/api/recording-settings';
  import { microphoneSwitch } from '../../capture/microphone-switch.svelte';
  import { microphone } from '../../capture/microphone.svelte';
  import { recorder } from '../../capture/recorder.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import InputList from './InputList.svelte';
  import { DEPTH_LABELS } from './recording-labels';

  const { values } = preferences;
  const disabled = $derived(recorder.isInputLocked);
  const isComputerAlone = $derived(values.inputDeviceId === COMPUTER_SOUND);
  const inputCount = $derived(microphone.format?.channelCount ?? 2);
  const automatic = $derived.by(() => {
    const { encoding } = recorder.inputStatus;
    if (!encoding || microphone.format?.withComputer) return '';
    return ` (${DEPTH_LABELS[microphone.path === 'native' || encoding === 's16' ? encoding : 's24']})`;
  });

  const channelChoices = $derived.by(() => {
    const { inputChannels } = values;
    const isWide = inputCount > 2;
    const picked =
      Array.isArray(inputChannels) && `Input${inputChannels.length > 1 ? 's' : ''} ${inputChannels.join(', ')}`;
    return [
      { value: 'stereo', label: isWide ? '1 and 2 as stereo' : 'Stereo' },
      { value: 'mono', label: isWide ? '1 and 2 mixed to mono' : 'Mono mix' },
      { value: 'left', label: isWide ? '1 only' : 'Left only' },
      { value: 'right', label: isWide ? '2 only' : 'Right only' },
      ...(isWide || inputChannels === 'all' ? [{ value: 'all', label: 'All inputs' } as const] : []),
      ...(picked ? [{ value: 'picked', label: picked } as const] : []),
    ] as const;
  });

  $effect(() => microphoneSwitch.beginSetUp());
</script>

<SelectField
  label="Channels"
  value={Array.isArray(values.inputChannels) ? 'picked' : values.inputChannels}
  choices={channelChoices}
  hint={inputCount === 1 ? 'This input has one channel.' : undefined}
  {disabled}
  onchange={(choice) => choice !== 'picked' && preferences.set({ inputChannels: choice })}
/>
{#if microphone.format && microphone.path === 'native' && !isComputerAlone}
  <div class="indented"><InputList format={microphone.format} {disabled} /></div>
{/if}
<SelectField
  label="Bit depth"
  value={values.takeDepth}
  choices={[
    { value: 'auto', label: `Automatic${automatic}` },
    { value: 's16', label: DEPTH_LABELS.s16 },
    { value: 's24', label: DEPTH_LABELS.s24 },
    { value: 'f32', label: DEPTH_LABELS.f32 },
  ]}
  {disabled}
  onchange={(takeDepth) => preferences.set({ takeDepth })}
/>
{#if !isComputerAlone}
  <div class="indented">
    <Checkbox
      label="Add the computer’s sound"
      hint="On two channels of its own, for calls."
      checked={values.addComputerSound}
      {disabled}
      onchange={(addComputerSound) => preferences.set({ addComputerSound })}
    />
  </div>
{/if}

<style>
  .indented {
    margin-left: var(--indent, 0);
  }
</style>
