<!-- A recent file in the empty window. A WAV shows its length and its waveform. -->
<script lang="ts">
  import type { RecentFile } from '../../src-main/api/calls/shell-calls';
  import { call } from '../state/bridge';
  import { Latest } from '../state/latest.svelte';
  import { notices } from '../state/notices.svelte';
  import { shell } from '../state/shell.svelte';
  import { rulerLabel } from './recording/recording-labels';

  /** A quiet take is drawn larger, but by no more than this, so that a silent one looks silent. */
  const MOST_GAIN = 16;

  const { file }: { file: RecentFile } = $props();

  // An interrupted take is repaired during the launch, and is read only after that.
  const latest = new Latest(
    () => (shell.stage === 'running' ? { key: file.key } : null),
    (request) => call('getThumbnail', request),
  );
  const thumbnail = $derived(latest.result);
  const bars = $derived.by(() => {
    const peaks = thumbnail?.peaks ?? [];
    const highest = Math.max(1 / MOST_GAIN, ...peaks);
    return peaks
      .map((peak, index) => `M${index + 0.5},${-Math.max(0.04, peak / highest)}V${Math.max(0.04, peak / highest)}`)
      .join('');
  });
</script>

<button onclick={() => call('openRecent', { key: file.key }).catch(notices.report)}>
  <svg viewBox="0 -1 {thumbnail?.peaks.length ?? 1} 2" preserveAspectRatio="none" aria-hidden="true">
    <path d={bars} />
  </svg>
  <bdi class="ellipsis name">{file.name}</bdi>
  <bdi class="ellipsis muted folder">{file.folder}</bdi>
  <span class="length numeric">
    {thumbnail ? rulerLabel(Math.round(thumbnail.frameCount / thumbnail.sampleRate)) : ''}
  </span>
</button>

<style>
  button {
    display: flex;
    align-items: center;
    gap: 14px;
    width: 100%;
    padding: 6px 12px;
    border-radius: var(--radius);
  }

  button:hover {
    background: var(--hover);
  }

  svg {
    width: 96px;
    height: 22px;
    stroke: var(--wave-rms);
    stroke-width: 0.55;
  }

  .name {
    flex: 0 1 auto;
    font-weight: 500;
  }

  .folder {
    flex: 1 100 0;
    text-align: right;
  }

  .length {
    flex: none;
    min-width: 50px;
    text-align: right;
  }
</style>
