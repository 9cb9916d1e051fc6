<script lang="ts">
  import Play from '@lucide/svelte/icons/play';
  import Square from '@lucide/svelte/icons/square';
  import type { ListeningMode } from '../../../src-main/api/calls/effect-calls';
  import { commands } from '../../commands/commands.svelte';
  import { player } from '../../playback/player.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import Checkbox from '../controls/Checkbox.svelte';

  interface Props {
    tab: Tab;
    mode: ListeningMode;
    canHearRemoved: boolean;
    isMeasuring: boolean;
    onmode: (mode: ListeningMode) => void;
  }

  const { tab, mode, canHearRemoved, isMeasuring, onmode }: Props = $props();
  const isPlaying = $derived(player.tab === tab && !player.paused);
  const Icon = $derived(isPlaying ? Square : Play);
</script>

{#snippet toggle(value: ListeningMode, label: string, title: string)}
  <button
    class="button"
    {title}
    aria-pressed={mode === value}
    onclick={() => onmode(mode === value ? 'effect' : value)}
  >
    {label}
  </button>
{/snippet}

<div class="buttons row" role="group" aria-label="Listening">
  <button
    class="button"
    title="Loop the audio through the effect"
    aria-pressed={isPlaying}
    disabled={!commands.isAvailable('playStop')}
    onclick={() => (isPlaying ? player.stop() : player.play(tab, true))}
  >
    <Icon size={11} fill="currentColor" aria-hidden="true" /> Preview
  </button>
  {@render toggle('bypass', 'Bypass', 'Hear the audio as it is')}
  {#if canHearRemoved}{@render toggle('removed', 'Removed', 'Hear only what the effect takes out')}{/if}
</div>
<div class="match row">
  <Checkbox
    label="Compare at equal loudness"
    checked={preferences.values.matchLoudness}
    onchange={(matchLoudness) => preferences.set({ matchLoudness })}
  />
  {#if isMeasuring && isPlaying}<span class="muted">Measuring…</span>{/if}
</div>

<style>
  .buttons {
    flex-wrap: wrap;
  }

  .button {
    flex: 1;
    padding: 0 8px;
  }

  .match {
    justify-content: space-between;
  }
</style>
