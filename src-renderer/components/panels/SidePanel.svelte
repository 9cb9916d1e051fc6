<script lang="ts">
  import { Tabs } from 'bits-ui';
  import { PANELS, type Panel } from '../../../src-main/api/preferences';
  import { preferences } from '../../state/preferences.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import AnalysisPanel from './AnalysisPanel.svelte';
  import HistoryPanel from './HistoryPanel.svelte';
  import InfoPanel from './InfoPanel.svelte';
  import MarkersPanel from './MarkersPanel.svelte';

  const VIEWS = {
    markers: { label: 'Markers', View: MarkersPanel },
    info: { label: 'File info', View: InfoPanel },
    history: { label: 'History', View: HistoryPanel },
    analysis: { label: 'Analysis', View: AnalysisPanel },
  };

  const { tab }: { tab: Tab } = $props();
  const { panel } = $derived(preferences.values);
  const { View } = $derived(VIEWS[panel]);
</script>

<aside aria-label="Side panel">
  <Tabs.Root bind:value={() => panel, (value) => preferences.set({ panel: value as Panel })}>
    <Tabs.List class="tab-list" aria-label="Panels">
      {#each PANELS as name (name)}<Tabs.Trigger value={name}>{VIEWS[name].label}</Tabs.Trigger>{/each}
    </Tabs.List>
    <!-- Each document gets a new view, whose `tab` never changes, even while the view is being removed. -->
    {#each [tab] as shown (shown)}
      {#key panel}<Tabs.Content value={panel}><View tab={shown} /></Tabs.Content>{/key}
    {/each}
  </Tabs.Root>
</aside>

<style>
  aside {
    display: flex;
    flex: none;
    width: clamp(264px, 22vw, 340px);
    max-width: 50%;
    border-left: 1px solid var(--border);
    background: var(--surface);
    font-size: 12.5px;
  }

  aside > :global(div),
  aside :global([role='tabpanel']) {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }

  aside :global([role='tabpanel']) {
    position: relative;
    overflow: hidden auto;
    outline-offset: -2px;
  }

  aside :global(.tab-list) {
    justify-content: space-between;
    gap: 0;
    padding: 0 5px;
  }

  aside :global(.tab-list > button) {
    height: 41px;
    padding: 0 7px;
  }

  @media (max-width: 540px) {
    aside :global(.tab-list) {
      flex-wrap: wrap;
    }
  }
</style>
