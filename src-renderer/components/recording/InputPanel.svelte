<script lang="ts">
  import AlarmClock from '@lucide/svelte/icons/alarm-clock';
  import Headphones from '@lucide/svelte/icons/headphones';
  import Mic from '@lucide/svelte/icons/mic';
  import MicOff from '@lucide/svelte/icons/mic-off';
  import MonitorSpeaker from '@lucide/svelte/icons/monitor-speaker';
  import X from '@lucide/svelte/icons/x';
  import { COMPUTER_SOUND } from '../../../src-main/api/recording-settings';
  import { microphoneSwitch } from '../../capture/microphone-switch.svelte';
  import { microphone } from '../../capture/microphone.svelte';
  import { recorder } from '../../capture/recorder.svelte';
  import { player } from '../../playback/player.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import IconButton from '../controls/IconButton.svelte';
  import OutputMeters from '../listening/OutputMeters.svelte';
  import InputMeters from './InputMeters.svelte';
  import InputPopover from './InputPopover.svelte';
  import { clockLabel, startLabel } from './recording-labels';

  const remembered = $derived(preferences.values.inputDeviceId);
  const status = $derived.by(() => {
    if (microphone.live) return recorder.inputStatus.stalled ? 'Stalled' : 'Live';
    return microphone.problem ? 'Unavailable' : 'Released';
  });

  /** The meters show a newly chosen input until the focus moves on. */
  let isChoosing = $state(false);
  $effect(() => (isChoosing ? microphoneSwitch.beginSetUp() : undefined));

  function choose(inputDeviceId: string): void {
    const inputDeviceLabel = microphone.inputs.find(({ deviceId }) => deviceId === inputDeviceId)?.label ?? '';
    preferences.set({ inputDeviceId, inputDeviceLabel });
    isChoosing = true;
  }
</script>

<section aria-label="Input" class={status.toLowerCase()}>
  <div class="switch">
    <IconButton
      icon={microphone.live ? Mic : MicOff}
      label="Microphone"
      title={microphone.live ? 'The microphone is live. Click to release it.' : 'Click to open the microphone.'}
      pressed={microphone.live}
      onclick={() => microphoneSwitch.toggle()}
    />
  </div>
  {#if player.tab}<OutputMeters />{/if}
  <div class="device" hidden={!!player.tab}>
    <select
      aria-label="Input device"
      value={microphone.chosen?.deviceId ?? remembered}
      disabled={recorder.isInputLocked}
      onfocus={() => microphone.refreshDevices()}
      onblur={() => queueMicrotask(() => (isChoosing = false))}
      onchange={(event) => choose(event.currentTarget.value)}
    >
      <option value="">
        {microphone.inputs.length === 0 && microphone.problem ? 'No microphone' : 'Default input'}
      </option>
      {#each microphone.inputs as { deviceId, label }, index (deviceId)}
        <option value={deviceId}>{label || `Input ${index + 1}`}</option>
      {/each}
      <option value={COMPUTER_SOUND}>Computer’s sound</option>
      {#if remembered && remembered !== COMPUTER_SOUND && !microphone.chosen}
        <option value={remembered}>{preferences.values.inputDeviceLabel} (not connected)</option>
      {/if}
    </select>
    {#if microphone.format?.withComputer}
      <span class="monitoring" title="The computer’s sound is recorded too">
        <MonitorSpeaker size={13} role="img" aria-label="With the computer’s sound" />
      </span>
    {/if}
    {#if microphone.monitoring}
      <span class="monitoring" title="Monitoring is on">
        <Headphones size={13} role="img" aria-label="Monitoring" />
      </span>
    {/if}
    {#if recorder.scheduledAtMs !== null}
      {@const label = `Recording starts ${startLabel(recorder.scheduledAtMs, new Date())}. Cancel it`}
      <button type="button" class="timer" aria-label={label} title={label} onclick={() => recorder.stop()}>
        <AlarmClock size={12} aria-hidden="true" />
        {clockLabel(recorder.scheduledAtMs)}
        <X size={12} aria-hidden="true" />
      </button>
    {/if}
    <span class="status" title={microphone.problem}>{status}</span>
  </div>
  {#if !player.tab}<InputMeters />{/if}
  <div class="options"><InputPopover /></div>
</section>

<style>
  section {
    display: grid;
    flex: 0 1 380px;
    grid-template:
      'switch device device options' 20px
      'switch bars peak options' 14px
      'switch scale peak options' 11px
      / auto minmax(0, 1fr) auto auto;
    align-items: center;
    column-gap: 6px;
    width: 380px;
    min-width: 200px;
    max-width: 100%;
  }

  .switch {
    grid-area: switch;
    display: flex;
    margin-right: 2px;
  }

  .live .switch {
    --accent: var(--record);
    --accent-soft: var(--record-soft);
  }

  .options {
    grid-area: options;
  }

  .device {
    grid-area: device;
    display: flex;
    align-items: center;
    gap: 6px;
  }

  select {
    flex: 0 1 auto;
    height: 20px;
    margin: 0 auto 0 -4px;
    padding: 0;
    border-color: transparent;
    background: transparent;
    font-size: 12px;
    font-weight: 500;
  }

  select:hover:enabled {
    background: var(--hover);
  }

  select:disabled {
    opacity: 1;
  }

  option {
    background: var(--surface-raised);
  }

  .monitoring {
    display: flex;
    color: var(--accent);
  }

  .timer {
    display: flex;
    align-items: center;
    gap: 4px;
    height: 17px;
    padding: 0 5px;
    border-radius: 9px;
    background: var(--warning-soft);
    color: var(--warning);
    font-size: 11px;
    font-weight: 600;
    white-space: nowrap;
  }

  .status {
    color: var(--text-muted);
    font-size: 10px;
    font-weight: 600;
    letter-spacing: 0.05em;
    text-transform: uppercase;
  }

  .live .status {
    color: var(--danger);
  }

  :is(.stalled, .unavailable) .status {
    color: var(--warning);
  }
</style>
