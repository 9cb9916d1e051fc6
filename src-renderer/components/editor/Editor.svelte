<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { player } from '../../playback/player.svelte';
  import { frequencyPlot } from '../../state/frequency-plot.svelte';
  import { announce } from '../../state/notices.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { layOutFlags } from '../../waveform/flags';
  import { bandLabel, channelsText } from '../labels';
  import FrequencyPlot from '../spectrum/FrequencyPlot.svelte';
  import Banners from './Banners.svelte';
  import FindRegions from './FindRegions.svelte';
  import { focusWaveform } from './focus';
  import Lanes from './Lanes.svelte';
  import MarkerLane from './MarkerLane.svelte';
  import Overview from './Overview.svelte';
  import Ruler from './Ruler.svelte';
  import type { MarkerView } from '../../../src-main/api/document-views';

  /** A screen reader is told the selection once it has been still this long, since a drag changes it constantly. */
  const SPEAK_AFTER_MS = 500;

  const { tab }: { tab: Tab } = $props();

  /** The marker being dragged, at its new position, until the edit is made. */
  let moving = $state.raw<MarkerView | null>(null);
  const markers = $derived.by(() => {
    const moved = moving;
    if (!moved) return tab.markers;
    return tab.markers.map((marker) => (marker.id === moved.id ? moved : marker)).sort((a, b) => a.start - b.start);
  });
  const flags = $derived(layOutFlags(markers, tab.viewport, tab.width));

  const selectionText = $derived.by(() => {
    const { start, end } = tab.selection;
    const time =
      start === end
        ? `Cursor at ${tab.time(start)}`
        : `Selected ${tab.time(start)} to ${tab.time(end)}, length ${tab.duration(end - start)}`;
    const { channels, band, view } = tab;
    return [time, band && bandLabel(band), channels && `in ${channelsText(channels, view.channelNames)}`]
      .filter(Boolean)
      .join(', ');
  });

  $effect(() => {
    const text = selectionText;
    const timer = setTimeout(() => announce(text), SPEAK_AFTER_MS);
    return () => clearTimeout(timer);
  });

  $effect(() => {
    void tab.selection;
    untrack(() => player.followSelection(tab));
  });

  $effect(() => player.followListening(tab));

  /**
   * Opening a file, and any key, click or focus, wakes the audio output so that it is running when Space
   * is pressed.
   */
  const wakeOutput = (): void => void player.wakeOutput(tab);

  onMount(() => {
    // The arrow keys must go on stepping through the tabs of the open files.
    if (!document.activeElement?.matches('header [role=tab]:focus-visible, dialog *')) focusWaveform();
    wakeOutput();
  });
</script>

<svelte:window onpointerdown={wakeOutput} onkeydown={wakeOutput} onfocus={wakeOutput} />

<Banners {tab} />
{#if tab.found}<FindRegions {tab} />{/if}
<div class="editor">
  <Overview {tab} />
  <Ruler {tab} />
  <MarkerLane {tab} {flags} bind:moving />
  <Lanes {tab} {flags} {selectionText} />
  {#if frequencyPlot.isOpen}<FrequencyPlot {tab} />{/if}
</div>

<style>
  .editor {
    --gutter: 50px;
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: min-content;
    overflow: hidden;
    background: var(--surface);
  }
</style>
