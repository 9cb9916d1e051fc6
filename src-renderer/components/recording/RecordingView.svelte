<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import Flag from '@lucide/svelte/icons/flag';
  import HardDrive from '@lucide/svelte/icons/hard-drive';
  import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { punch } from '../../capture/punch.svelte';
  import { recorder } from '../../capture/recorder.svelte';
  import { commands } from '../../commands/commands.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import LiveWaveform from './LiveWaveform.svelte';
  import MarkerNameField from './MarkerNameField.svelte';
  import { formatLabel, spanLabel } from './recording-labels';

  const PHASE_LABELS = {
    idle: 'Stopped',
    starting: 'Starting',
    leadIn: 'Lead-in',
    waiting: 'Waiting',
    recording: 'Recording',
    paused: 'Paused',
    finishing: 'Finishing',
  };

  const take = $derived(recorder.take);
  const waiting = $derived.by(() => {
    if (take?.phase === 'leadIn') return 'Listen, and carry on where the sound stops.';
    if (take?.phase !== 'waiting') return null;
    const threshold = String(preferences.values.soundThresholdDb).replace('-', '−');
    return `Recording ${take.name ? 'resumes' : 'starts'} at a sound above ${threshold} dBFS.`;
  });
  const secondsToGo = $derived(
    take?.stopAfterSeconds ? Math.ceil(take.stopAfterSeconds - recorder.elapsedFrames / take.sampleRate) : null,
  );
</script>

<section aria-label="Recording">
  <div class="summary">
    <span class="phase {recorder.phase}">{PHASE_LABELS[recorder.phase]}</span>
    <h2 class="ellipsis">{recorder.takeName || 'New take'}</h2>
    {#if take}
      <span class="wide muted">{formatLabel(take.sampleRate, take.encoding, take.channelCount)}</span>
      {#if take.fileCount > 1}<span class="muted numeric">File {take.fileCount}</span>{/if}
      <span class="spring"></span>
      {#if take.hasSecondCopy}<span class="row muted wide"><Copy size={14} aria-hidden="true" />Two copies</span>{/if}
      {#if secondsToGo !== null}
        <span class="numeric">Stops {take.name ? 'in' : 'after'} {spanLabel(secondsToGo)}</span>
      {/if}
      {#if take.diskSecondsLeft !== null}
        <span class="row muted numeric">
          <HardDrive size={14} aria-hidden="true" />{spanLabel(take.diskSecondsLeft)} left on disk
        </span>
      {/if}
      {#if recorder.namingIndex !== null}
        {#key recorder.namingIndex}<MarkerNameField index={recorder.namingIndex} />{/key}
      {:else}
        {#if punch.canRetry}
          <button
            type="button"
            class="button"
            title={commands.tip('punchAgain')}
            onclick={() => commands.run('punchAgain')}
          >
            <RotateCcw size={13} aria-hidden="true" />Try Again
          </button>
        {/if}
        <button
          type="button"
          class="button"
          title="{commands.tip('addMarker', 'Add a marker')}. {commands.tip('addNamedMarker', 'Add one with a name')}."
          disabled={take.phase === 'finishing'}
          onclick={({ shiftKey }) => recorder.addMarker(shiftKey)}
        >
          <Flag size={13} aria-hidden="true" />Mark
        </button>
      {/if}
    {/if}
  </div>
  <div role="alert">
    {#each take?.warnings ?? [] as warning (warning)}
      <p class="warning row"><TriangleAlert size={15} aria-hidden="true" />{warning}</p>
    {/each}
  </div>
  <div class="stage">
    {#if recorder.peaks}<LiveWaveform {...recorder.peaks} />{/if}
    <div class="notice" role="status">
      {#if waiting}<p class="popover">{waiting}</p>{/if}
    </div>
  </div>
</section>

<style>
  section,
  .stage {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }

  section {
    height: 100%;
    container-type: inline-size;
  }

  .stage {
    position: relative;
  }

  .summary {
    display: flex;
    flex: none;
    align-items: center;
    gap: 12px;
    height: 44px;
    padding: 0 12px;
    border-bottom: 1px solid var(--border);
    white-space: nowrap;
  }

  h2 {
    font-size: 13px;
    font-weight: 600;
  }

  .spring {
    flex: 1;
  }

  .summary .row {
    gap: 6px;
  }

  .phase {
    display: flex;
    align-items: center;
    gap: 6px;
    padding: 3px 10px 3px 8px;
    border-radius: 12px;
    background: var(--surface-sunken);
    font-size: 12px;
    font-weight: 600;
  }

  .phase::before {
    content: '';
    width: 8px;
    height: 8px;
    border-radius: 50%;
    background: currentColor;
  }

  .phase.recording {
    background: var(--record);
    color: var(--on-record);
  }

  .phase:is(.paused, .waiting, .leadIn),
  .warning {
    background: var(--warning-soft);
    color: var(--warning);
  }

  .warning {
    padding: 7px 14px;
    border-bottom: 1px solid var(--border);
    font-weight: 500;
  }

  .notice {
    position: absolute;
    inset: 64px 0 0;
    display: grid;
    place-items: center;
    pointer-events: none;
  }

  .notice p {
    padding: 10px 16px;
  }

  @container (max-width: 940px) {
    .wide,
    .summary .row.wide {
      display: none;
    }
  }

  @container (max-width: 520px) {
    h2 {
      display: none;
    }
  }
</style>
