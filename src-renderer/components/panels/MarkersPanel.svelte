<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import ScanSearch from '@lucide/svelte/icons/scan-search';
  import Share from '@lucide/svelte/icons/share';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { commands } from '../../commands/commands.svelte';
  import { goToMarker, markerName } from '../../commands/marker-actions';
  import { notices } from '../../state/notices.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { showContextMenu } from '../../waveform/select-gesture';
  import CommandButton from '../CommandButton.svelte';
  import { countLabel } from '../labels';
  import MarkerDetails from './MarkerDetails.svelte';
  import VirtualList from './VirtualList.svelte';

  const { tab }: { tab: Tab } = $props();
  const { markers, currentMarker } = $derived(tab);
  const chosen = $derived(currentMarker ? markers.indexOf(currentMarker) : -1);
  const regionCount = $derived(markers.filter(({ length }) => length > 0).length);
  const counts = $derived(Object.entries({ marker: markers.length - regionCount, region: regionCount }));

  let body: HTMLElement | undefined = $state();
  let removed = Promise.resolve();
  const focusOn = (selector: string): void => body?.querySelector<HTMLElement>(selector)?.focus();

  function rename(): void {
    focusOn('input');
    body?.querySelector('input')?.select();
  }

  /** The next marker takes its place, so that Delete can be pressed again. */
  async function remove(): Promise<void> {
    const index = chosen;
    if (index < 0) return;
    await tab.edit({ kind: 'deleteMarkers', markerIds: [markers[index].id] });
    const next = tab.markers[index] ?? tab.markers.at(-1);
    if (next) tab.chooseMarker(next);
  }
</script>

<div class="tools row">
  <span class="muted ellipsis">
    {counts.flatMap(([noun, count]) => (count > 0 ? countLabel(count, noun) : [])).join(', ')}
  </span>
  <CommandButton command="addMarker" icon={Plus} />
  <CommandButton command="findRegions" icon={ScanSearch} />
  <CommandButton command="exportRegions" icon={Share} />
  <CommandButton command="deleteMarker" icon={Trash} />
</div>
{#if markers.length > 0}
  <div class="body" bind:this={body}>
    <VirtualList
      label="Markers"
      count={markers.length}
      {chosen}
      onchoose={(index) => goToMarker(tab, markers[index])}
      onopen={rename}
      ondelete={() => (removed = removed.then(remove).catch(notices.report))}
      onmenu={() => showContextMenu('marker')}
    >
      {#snippet row(index)}
        {@const marker = markers[index]}
        {#if marker}
          <span class="symbol" class:region={marker.length > 0}></span>
          <bdi class="name ellipsis" class:muted={!marker.label}>{markerName(marker)}</bdi>
          <span class="muted numeric">{tab.time(marker.start)}</span>
        {/if}
      {/snippet}
    </VirtualList>
    {#each currentMarker ? [currentMarker] : [] as marker (marker.id)}
      <MarkerDetails {tab} {marker} ondone={() => focusOn('[role=listbox]')} />
    {/each}
  </div>
{:else}
  <div class="empty muted">
    <p><strong>No markers yet</strong></p>
    <p>
      Press <kbd>{commands.keyLabel('addMarker') || '+'}</kbd> to mark the cursor, or to make the selection a region. Both
      are saved in the WAV.
    </p>
  </div>
{/if}

<style>
  .tools {
    gap: 2px;
    padding: 5px 6px 5px 12px;
  }

  .tools span,
  .name {
    flex: 1;
  }

  .body {
    display: flex;
    flex: 1;
    flex-direction: column;
  }

  .symbol {
    flex: none;
    width: 11px;
    height: 11px;
    background: var(--marker);
    clip-path: polygon(15% 0, 95% 30%, 30% 60%, 30% 100%, 15% 100%);
  }

  .region {
    height: 8px;
    border-radius: 2px;
    background: var(--region);
    clip-path: none;
  }

  .empty {
    padding: 32px 24px;
    line-height: 1.7;
    text-align: center;
  }

  strong {
    color: var(--text);
    font-weight: 600;
  }
</style>
