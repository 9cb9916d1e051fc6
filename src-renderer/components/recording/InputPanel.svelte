<script lang="ts">
  import Headphones from '@lucide/svelte/icons/headphones';
  import Mic from '@lucide/svelte/icons/mic';
  import MicOff from '@lucide/svelte/icons/mic-off';
  import { METER_FLOOR_DB, NO_READING } from '../../capture/meter-ballistics';
  import { microphone } from '../../capture/microphone.svelte';
  import { recorder } from '../../capture/recorder.svelte';
  import { announce } from '../../state/notices.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import IconButton from '../controls/IconButton.svelte';
  import InputPopover from './InputPopover.svelte';
  import LevelMeter from './LevelMeter.svelte';
  import { decibelLabel } from './recording-labels';

  const SCALE_DB = [-48, -36, -24, -18, -12, -6];

  const idle = $derived(recorder.phase === 'idle');
  const readings = $derived(microphone.readings.length > 0 ? microphone.readings : [NO_READING, NO_READING]);
  const labels = $derived(readings.length === 1 ? ['Input level'] : ['Left input level', 'Right input level']);
  const heldDb = $derived(Math.max(...readings.map(({ holdDb }) => holdDb)));
  const remembered = $derived(preferences.values.inputDeviceId);
  const status = $derived.by(() => {
    if (microphone.live) return recorder.inputStatus.stalled ? 'Stalled' : 'Live';
    return microphone.problem ? 'Unavailable' : 'Released';
  });

  $effect(() => {
    if (microphone.clipped) setTimeout(() => announce('The input clipped'));
  });

  function choose(inputDeviceId: string): void {
    const inputDeviceLabel = microphone.inputs.find(({ deviceId }) => deviceId === inputDeviceId)?.label ?? '';
    preferences.set({ inputDeviceId, inputDeviceLabel });
  }
</script>

<section aria-label="Input" class={status.toLowerCase()}>
  <div class="switch">
    <IconButton
      icon={microphone.live ? Mic : MicOff}
      label="Microphone"
      title={microphone.live ? 'The microphone is live. Click to release it.' : 'Click to open the microphone.'}
      pressed={microphone.live}
      onclick={() => recorder.toggleMicrophone()}
    />
  </div>
  <div class="device">
    <select
      aria-label="Input device"
      value={microphone.chosen?.deviceId ?? remembered}
      disabled={!idle}
      onfocus={() => microphone.refreshDevices()}
      onchange={(event) => choose(event.currentTarget.value)}
    >
      <option value="">
        {microphone.inputs.length === 0 && microphone.problem ? 'No microphone' : 'Default input'}
      </option>
      {#each microphone.inputs as { deviceId, label }, index (deviceId)}
        <option value={deviceId}>{label || `Input ${index + 1}`}</option>
      {/each}
      {#if remembered && !microphone.chosen}
        <option value={remembered}>{preferences.values.inputDeviceLabel} (not connected)</option>
      {/if}
    </select>
    {#if recorder.monitoring}
      <span class="monitoring" title="Monitoring is on">
        <Headphones size={13} role="img" aria-label="Monitoring" />
      </span>
    {/if}
    <span class="status" title={microphone.problem}>{status}</span>
  </div>
  <div class="bars">
    {#each readings as reading, channel (channel)}
      <LevelMeter label={labels[channel]} {reading} />
    {/each}
  </div>
  <div class="scale numeric" aria-hidden="true">
    {#each SCALE_DB as levelDb (levelDb)}
      <span class:minor={levelDb % 12 !== 0} style:left="{(1 - levelDb / METER_FLOOR_DB) * 100}%">−{-levelDb}</span>
    {/each}
  </div>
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

  option {
    background: var(--surface-raised);
  }

  .monitoring {
    display: flex;
    color: var(--accent);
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

  .bars {
    grid-area: bars;
    display: flex;
    flex-direction: column;
    gap: 2px;
    height: 12px;
  }

  .scale {
    grid-area: scale;
    position: relative;
    height: 11px;
    color: var(--text-muted);
    font-size: 9px;
    line-height: 12px;
    container-type: inline-size;
  }

  .scale span {
    position: absolute;
    transform: translateX(-50%);
  }

  @container (max-width: 220px) {
    .minor {
      display: none;
    }
  }

  @container (max-width: 110px) {
    .scale span:nth-child(2),
    .scale span:nth-child(5) {
      display: none;
    }
  }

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
