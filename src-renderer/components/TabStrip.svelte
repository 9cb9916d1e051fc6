<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { Tabs } from 'bits-ui';
  import { recorder } from '../capture/recorder.svelte';
  import { commands } from '../commands/commands.svelte';
  import { call } from '../state/bridge';
  import { notices } from '../state/notices.svelte';
  import { TAKE_TAB, tabs } from '../state/tabs.svelte';
  import { showContextMenu } from '../waveform/select-gesture';
  import CommandButton from './CommandButton.svelte';
  import TakeLight from './recording/TakeLight.svelte';
  import TabNameField from './TabNameField.svelte';

  let list = $state<HTMLElement | null>(null);

  $effect(() => {
    list?.children[tabs.order.indexOf(tabs.selectedId)]?.scrollIntoView({ inline: 'nearest', block: 'nearest' });
  });

  function close(event: MouseEvent, id: string): void {
    event.stopPropagation();
    if (recorder.take?.intoDocumentId !== id) call('closeDocument', { id }).catch(notices.report);
  }

  function showMenu(id: string): void {
    tabs.bringToFront(id);
    showContextMenu('tab');
  }
</script>

<Tabs.Root bind:value={() => tabs.selectedId, (id) => tabs.bringToFront(id)}>
  <div class="strip">
    <Tabs.List aria-label="Open files" bind:ref={list} onwheel={(event) => list?.scrollBy(event.deltaY, 0)}>
      {#each tabs.list as { id, view } (id)}
        <Tabs.Trigger
          value={id}
          title={view.path ?? view.name}
          onauxclick={(event) => event.button === 1 && close(event, id)}
          ondblclick={() => commands.run('renameFile')}
          oncontextmenu={() => showMenu(id)}
        >
          <bdi class="ellipsis">{view.name}</bdi>
          {#if recorder.take?.intoDocumentId === id}<TakeLight />{/if}
          {#if view.dirty}<span class="visually-hidden">, unsaved changes</span>{/if}
          <!-- ARIA allows no control inside a tab, so this is for the pointer only. The keyboard has Close. -->
          <span
            class="close"
            class:dirty={view.dirty}
            hidden={recorder.take?.intoDocumentId === id}
            title="Close"
            aria-hidden="true"
            onclick={(event) => close(event, id)}
            ondblclick={(event) => event.stopPropagation()}
          >
            <X size={13} />
          </span>
        </Tabs.Trigger>
      {/each}
      {#if tabs.order.includes(TAKE_TAB)}
        <Tabs.Trigger value={TAKE_TAB}>
          <bdi class="ellipsis">{recorder.takeName || 'New take'}</bdi>
          <TakeLight />
        </Tabs.Trigger>
      {/if}
    </Tabs.List>
    <CommandButton command="open" icon={Plus} />
    {#each tabs.shown?.isRenaming ? [tabs.shown] : [] as tab (tab)}
      {@const over = list?.children[tabs.list.indexOf(tab)]}
      {#if over}<TabNameField {tab} {over} />{/if}
    {/each}
  </div>
</Tabs.Root>

<style>
  .strip {
    position: relative;
    display: flex;
    align-items: center;
    gap: 4px;
    height: 34px;
    padding-right: 6px;
    background: var(--surface-sunken);
  }

  .strip :global([role='tablist']) {
    display: flex;
    height: 100%;
    overflow: hidden;
  }

  .strip :global([role='tab']) {
    position: relative;
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: 8px;
    min-width: 120px;
    max-width: 260px;
    padding: 0 6px 0 14px;
    border-right: 1px solid var(--border);
    color: var(--text-muted);
    outline-offset: -2px;
  }

  .strip :global([role='tab']:hover:enabled) {
    color: var(--text);
  }

  .strip :global([role='tab'][aria-selected='true']:enabled) {
    background: var(--surface);
    box-shadow: inset 0 2px var(--accent);
    color: var(--text);
  }

  .close {
    display: grid;
    flex: none;
    place-items: center;
    width: 20px;
    height: 20px;
    border-radius: 4px;
    color: var(--text-muted);
  }

  .close:hover {
    background: var(--pressed);
    color: var(--text);
  }

  .dirty:not(:hover) {
    background: radial-gradient(var(--accent) 3.5px, transparent 4.5px);
    color: transparent;
  }
</style>
