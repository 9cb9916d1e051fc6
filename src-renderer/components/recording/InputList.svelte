<!-- Each input of an interface: whether it is recorded, its name and its level. -->
<script lang="ts">
  import { channelSources, namesOfInputs } from '../../../src-main/api/capture/input-channels';
  import type { InputFormat } from '../../../src-main/api/capture/port';
  import { MAX_INPUT_NAME_LENGTH, MAX_NAMED_DEVICES } from '../../../src-main/api/recording-settings';
  import { NO_READING } from '../../capture/meter-ballistics';
  import { microphone } from '../../capture/microphone.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import LevelMeter from './LevelMeter.svelte';

  const { format, disabled }: { format: InputFormat; disabled: boolean } = $props();

  const names = $derived(namesOfInputs(preferences.values.inputNames, format));
  /** The numbers of the device's inputs that a take would keep. */
  const kept = $derived(
    channelSources(preferences.values.inputChannels, format)
      .flat()
      .filter((channel) => channel < format.channelCount)
      .map((channel) => channel + 1),
  );

  function keep(number: number, isKept: boolean): void {
    const numbers = isKept ? [...kept, number].sort((a, b) => a - b) : kept.filter((each) => each !== number);
    preferences.set({ inputChannels: numbers.length === format.channelCount ? 'all' : numbers });
  }

  function rename(channel: number, name: string): void {
    const device = format.deviceName ?? '';
    const own = names.slice(0, format.channelCount).map((old, at) => (at === channel ? name.trim() : old));
    const others = preferences.values.inputNames.filter((entry) => entry.device !== device);
    preferences.set({ inputNames: [...others, { device, names: own }].slice(-MAX_NAMED_DEVICES) });
  }
</script>

<ul aria-label="Inputs">
  {#each names as name, channel (channel)}
    {@const number = channel + 1}
    {@const isComputer = channel >= format.channelCount}
    {@const isKept = isComputer || kept.includes(number)}
    <li>
      <label class="numeric">
        <input
          type="checkbox"
          aria-label="Record input {number}"
          checked={isKept}
          disabled={disabled || isComputer || (isKept && kept.length === 1)}
          onchange={({ currentTarget }) => keep(number, currentTarget.checked)}
        />
        {number}
      </label>
      <input
        type="text"
        aria-label="Name of input {number}"
        placeholder="Input {number}"
        maxlength={MAX_INPUT_NAME_LENGTH}
        value={name}
        disabled={disabled || isComputer}
        onchange={({ currentTarget }) => rename(channel, currentTarget.value)}
      />
      <div class="meter">
        <LevelMeter label="Level of input {number}" reading={microphone.inputReadings[channel] ?? NO_READING} />
      </div>
    </li>
  {/each}
</ul>

<style>
  ul {
    display: grid;
    gap: 4px;
    margin: 0;
    padding: 0;
  }

  li {
    display: grid;
    grid-template-columns: 40px minmax(0, 1fr) minmax(0, 1fr);
    align-items: center;
    gap: 8px;
  }

  label {
    display: flex;
    align-items: center;
    gap: 8px;
  }

  input[type='checkbox'] {
    flex: none;
    width: 15px;
    height: 15px;
  }

  input[type='text'] {
    height: 24px;
    font-size: 12px;
  }

  .meter {
    display: flex;
    height: 8px;
  }
</style>
