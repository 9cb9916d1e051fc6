<script lang="ts">
  import {
    MAX_FILE_MINUTES,
    MAX_LEAD_IN_SECONDS,
    MAX_PRE_RECORD_SECONDS,
  } from '../../../src-main/api/recording-settings';
  import { call } from '../../state/bridge';
  import { notices } from '../../state/notices.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import { shell } from '../../state/shell.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import Field from '../controls/Field.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import InputOptions from './InputOptions.svelte';
  import RecordingFolders from './RecordingFolders.svelte';
  import SystemKeyField from './SystemKeyField.svelte';

  const BETWEEN_TAKES: Record<string, { label: string; hint: string; pin: boolean | null }> = {
    auto: { label: 'Automatic', hint: 'Live in the empty window, in these options and for pre-record.', pin: null },
    live: { label: 'Always live', hint: 'The meters show the input while you edit too.', pin: true },
    released: { label: 'Released', hint: 'The meters and pre-record are off until a take starts.', pin: false },
  };

  const { values } = preferences;
  const between = $derived(
    values.keepMicrophoneLive === null ? 'auto' : values.keepMicrophoneLive ? 'live' : 'released',
  );
  const isBySound = $derived(values.newFile === 'sound');
  const isLinux = $derived(shell.facts.platform === 'linux');
  let pattern = $state(values.takeNamePattern);
  let example = $state('');
  let problem = $state<string>();

  /** Only a pattern that works is stored. */
  async function tryPattern(takeNamePattern: string): Promise<void> {
    const preview = await call('previewTakeName', { pattern: takeNamePattern });
    problem = 'problem' in preview ? preview.problem : undefined;
    if ('problem' in preview) return;
    example = preview.name;
    if (takeNamePattern !== values.takeNamePattern) preferences.set({ takeNamePattern });
  }

  $effect(() => void tryPattern(pattern).catch(notices.report));
</script>

<div class="stack">
  <RecordingFolders />
  <Field label="Name" hint="Use {'{date}, {time} and {n}'}. For example: {example}" {problem}>
    {#snippet children(id, noteId)}
      <input
        {id}
        type="text"
        maxlength="200"
        spellcheck="false"
        aria-describedby={noteId}
        aria-invalid={problem !== undefined}
        bind:value={pattern}
      />
    {/snippet}
  </Field>
  <SelectField
    label="New file"
    value={values.newFile}
    choices={[
      { value: 'never', label: 'For each take' },
      { value: 'minutes', label: 'Every few minutes' },
      { value: 'hour', label: 'On the hour' },
      { value: 'sound', label: 'For each sound' },
    ]}
    onchange={(newFile) => preferences.set({ newFile })}
  />
  {#if values.newFile === 'minutes'}
    <NumberField
      label="Length of each"
      value={values.newFileMinutes}
      min={1}
      max={MAX_FILE_MINUTES}
      unit="min"
      onchange={(newFileMinutes) => preferences.set({ newFileMinutes })}
    />
  {/if}
  <InputOptions />

  <h3 class="caption">Starting and pausing</h3>
  <NumberField
    label="Pre-record"
    value={values.preRecordSeconds}
    min={0}
    max={MAX_PRE_RECORD_SECONDS}
    unit="s"
    slider="linear"
    hint="Kept from before you press Record. The microphone stays live for it."
    onchange={(preRecordSeconds) => preferences.set({ preRecordSeconds })}
  />
  <div class="row indented switches">
    <Checkbox
      label="Start on sound"
      checked={values.startOnSound || isBySound}
      disabled={isBySound}
      onchange={(startOnSound) => preferences.set({ startOnSound })}
    />
    <Checkbox
      label="Pause on silence"
      checked={values.pauseOnSilence || isBySound}
      disabled={isBySound}
      onchange={(pauseOnSilence) => preferences.set({ pauseOnSilence })}
    />
  </div>
  <NumberField
    label="Sound is above"
    value={values.soundThresholdDb}
    min={-90}
    max={0}
    unit="dBFS"
    slider="linear"
    disabled={!values.startOnSound && !values.pauseOnSilence && !isBySound}
    onchange={(soundThresholdDb) => preferences.set({ soundThresholdDb })}
  />
  <NumberField
    label="Pause after"
    value={values.pauseAfterSeconds}
    min={0.5}
    max={600}
    step={0.5}
    unit="s"
    slider="logarithmic"
    disabled={!values.pauseOnSilence && !isBySound}
    onchange={(pauseAfterSeconds) => preferences.set({ pauseAfterSeconds })}
  />
  <NumberField
    label="Punch lead-in"
    value={values.leadInSeconds}
    min={1}
    max={MAX_LEAD_IN_SECONDS}
    unit="s"
    slider="linear"
    onchange={(leadInSeconds) => preferences.set({ leadInSeconds })}
  />

  <h3 class="caption">Keys that work in every program</h3>
  <SystemKeyField label="Record" setting="systemRecordKey" />
  <SystemKeyField label="Stop" setting="systemStopKey" />

  <h3 class="caption">Microphone</h3>
  <SelectField
    label="Capture path"
    value={values.capturePath}
    choices={[
      { value: 'auto', label: 'Automatic' },
      { value: 'direct', label: 'Direct tap' },
      { value: 'worklet', label: 'Web Audio' },
      ...(isLinux ? [{ value: 'native', label: 'Native input' } as const] : []),
    ]}
    hint={isLinux
      ? 'Automatic uses the native input wherever the others would give less.'
      : 'Automatic uses Web Audio only when input and output are one device.'}
    onchange={(capturePath) => preferences.set({ capturePath })}
  />
  <SelectField
    label="Between takes"
    value={between}
    choices={Object.entries(BETWEEN_TAKES).map(([value, { label }]) => ({ value, label }))}
    hint={BETWEEN_TAKES[between].hint}
    onchange={(choice) => preferences.set({ keepMicrophoneLive: BETWEEN_TAKES[choice].pin })}
  />
</div>

<style>
  h3 {
    margin-top: 8px;
  }

  .stack {
    --indent: calc(var(--label-width, 132px) + 12px);
  }

  .indented {
    margin-left: var(--indent);
  }

  .switches {
    flex-wrap: wrap;
    gap: 8px 20px;
  }
</style>
