<script lang="ts">
  import { call } from '../../state/bridge';
  import { Latest } from '../../state/latest.svelte';
  import { notices } from '../../state/notices.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import VirtualList from './VirtualList.svelte';

  const { tab }: { tab: Tab } = $props();
  let drawn = $state.raw({ first: 0, count: 1 });

  // Row 0 is the file as it was opened, so row n shows step n - 1.
  const labels = new Latest(
    () => ({
      id: tab.id,
      first: Math.max(0, drawn.first - 1),
      count: drawn.count + 1,
      revision: tab.view.historyRevision,
    }),
    ({ id, first, count }) => call('getHistory', { id, first, count }),
  );
  const labelOf = (row: number): string =>
    row === 0 ? 'Original' : (labels.result?.[row - 1 - (labels.answer?.request.first ?? 0)] ?? '…');

  function goTo(index: number): void {
    if (index !== tab.view.historyIndex) tab.goToHistory(index).catch(notices.report);
  }
</script>

<VirtualList
  label="History"
  count={tab.view.historyLength + 1}
  chosen={tab.view.historyIndex}
  onchoose={goTo}
  onscrolled={(first, count) => (drawn = { first, count })}
>
  {#snippet row(index)}
    <span class="number muted numeric" aria-hidden="true">{index || ''}</span>
    <bdi class="ellipsis" class:undone={index > tab.view.historyIndex}>{labelOf(index)}</bdi>
  {/snippet}
</VirtualList>

<style>
  .number {
    min-width: 16px;
    font-size: 11px;
    text-align: right;
  }

  .undone {
    color: var(--text-muted);
    font-style: italic;
  }
</style>
