<script lang="ts">
  import { DISPLAY_FORMATS, type DisplayFormat } from '../../src-main/api/time/time-display';
  import { preferences } from '../state/preferences.svelte';
  import type { Tab } from '../state/tab.svelte';
  import { focusWaveform } from './editor/focus';
  import { TIME_FORMAT_LABELS } from './labels';
  import TimeInput from './TimeInput.svelte';

  const { tab }: { tab: Tab } = $props();
  const { start, end } = $derived(tab.selection);
  const { frameCount, sampleRate } = $derived(tab.view);

  function setStart(frame: number): string | void {
    // The end as shown may be rounded up by half a millisecond.
    if (frame > frameCount + sampleRate / 2000) return `The file ends at ${tab.time(frameCount)}.`;
    tab.selectBetween(Math.max(end, frame), frame);
    tab.reveal(tab.head);
  }

  function setEnd(frame: number): string | void {
    if (frame < start) return `The end cannot come before the start, ${tab.time(start)}.`;
    tab.selectBetween(start, frame);
    tab.reveal(tab.head);
  }

  const fields = $derived([
    { name: 'Start', frames: start, commit: setStart },
    { name: 'End', frames: end, commit: setEnd },
    { name: 'Length', frames: end - start, commit: (frames: number) => setEnd(start + frames) },
  ]);
</script>

<div class="fields" role="group" aria-label="Selection">
  {#each fields as { name, frames, commit } (name)}
    <label class="row">
      <span class="muted">{name}</span>
      <TimeInput
        aria-label="Selection {name.toLowerCase()}"
        {frames}
        {tab}
        isLength={name === 'Length'}
        oncommit={commit}
        ondone={focusWaveform}
      />
    </label>
  {/each}
  <select
    class="muted"
    aria-label="Time format"
    value={preferences.values.timeFormat}
    onchange={(event) => preferences.set({ timeFormat: event.currentTarget.value as DisplayFormat })}
  >
    {#each DISPLAY_FORMATS as format (format)}<option value={format}>{TIME_FORMAT_LABELS[format]}</option>{/each}
  </select>
</div>

<style>
  .fields {
    display: flex;
    flex-wrap: wrap;
    gap: 4px 14px;
  }

  label {
    gap: 6px;
  }

  select {
    margin-left: -6px;
    border-color: transparent;
    font-size: 12px;
  }

  select:hover {
    border-color: var(--border-strong);
  }

  @media (max-width: 900px) {
    select {
      display: none;
    }
  }
</style>
