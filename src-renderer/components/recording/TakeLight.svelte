<!-- The length and state of the take, on its tab. A warning shows here too, since another tab may be in front. -->
<script lang="ts">
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { recorder } from '../../capture/recorder.svelte';
  import { rulerLabel } from './recording-labels';

  const warnings = $derived(recorder.take?.warnings.join(' ') ?? '');
</script>

<span class="light numeric" class:running={recorder.phase === 'recording'} title={warnings || undefined}>
  {#if warnings}<TriangleAlert size={13} color="var(--warning)" role="img" aria-label="Warning" />{/if}
  <span class="dot"><span class="visually-hidden">, take of</span></span>
  {rulerLabel(recorder.elapsedFrames / recorder.sampleRate)}
</span>

<style>
  .light {
    display: flex;
    flex: none;
    align-items: center;
    gap: 5px;
    padding-right: 6px;
    font-size: 12px;
  }

  .dot {
    width: 8px;
    height: 8px;
    border-radius: 50%;
    background: var(--warning);
  }

  .running .dot {
    background: var(--record);
  }
</style>
