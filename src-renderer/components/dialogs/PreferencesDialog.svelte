<script lang="ts">
  import { Tabs } from 'bits-ui';
  import { dialogs } from '../../state/dialogs.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import RecordingPreferences from '../recording/RecordingPreferences.svelte';
  import EditingPreferences from './EditingPreferences.svelte';
  import GeneralPreferences from './GeneralPreferences.svelte';
  import KeyPreferences from './KeyPreferences.svelte';

  const PAGES = ['General', 'Recording', 'Editing', 'Keys'];

  const { firstPage }: { firstPage: string } = $props();
  let page = $derived(firstPage);
</script>

<Dialog title="Preferences" width={600} onclose={dialogs.close}>
  <Tabs.Root bind:value={page}>
    <Tabs.List class="tab-list" aria-label="Pages">
      {#each PAGES as name (name)}<Tabs.Trigger value={name}>{name}</Tabs.Trigger>{/each}
    </Tabs.List>
    {#key page}
      <Tabs.Content value={page} tabindex={-1}>
        <div class="page stack">
          {#if page === 'General'}
            <GeneralPreferences />
          {:else if page === 'Recording'}
            <RecordingPreferences />
          {:else if page === 'Editing'}
            <EditingPreferences />
          {:else}
            <KeyPreferences />
          {/if}
        </div>
      </Tabs.Content>
    {/key}
  </Tabs.Root>
</Dialog>

<style>
  .page {
    height: clamp(120px, 100vh - 140px, 480px);
    margin: 0 -20px -20px;
    padding: 18px 20px;
    overflow-y: auto;
  }
</style>
