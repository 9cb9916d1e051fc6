<script lang="ts">
  import Spectrum from '@lucide/svelte/icons/waves';
  import Crop from '@lucide/svelte/icons/crop';
  import Fit from '@lucide/svelte/icons/move-horizontal';
  import PanelRight from '@lucide/svelte/icons/panel-right';
  import Redo from '@lucide/svelte/icons/redo-2';
  import Save from '@lucide/svelte/icons/save';
  import Scissors from '@lucide/svelte/icons/scissors';
  import Undo from '@lucide/svelte/icons/undo-2';
  import ZoomIn from '@lucide/svelte/icons/zoom-in';
  import ZoomOut from '@lucide/svelte/icons/zoom-out';
  import { tabs } from '../state/tabs.svelte';
  import CommandButton from './CommandButton.svelte';
  import InputPanel from './recording/InputPanel.svelte';
  import Transport from './Transport.svelte';
</script>

<div class="bar">
  <Transport />
  {#if tabs.shown}
    <div class="tools edit" role="group" aria-label="Edit">
      <CommandButton command="save" icon={Save} />
      <CommandButton command="undo" icon={Undo} />
      <CommandButton command="redo" icon={Redo} />
      <CommandButton command="cut" icon={Scissors} />
      <CommandButton command="trim" icon={Crop} />
    </div>
    <div class="tools view" role="group" aria-label="View">
      <CommandButton command="zoomOut" icon={ZoomOut} />
      <CommandButton command="zoomIn" icon={ZoomIn} />
      <CommandButton command="zoomFit" icon={Fit} />
      <CommandButton command="spectrogram" icon={Spectrum} />
    </div>
  {/if}
  <div class="input">
    <InputPanel />
    {#if tabs.shown}<CommandButton command="panel" icon={PanelRight} />{/if}
  </div>
</div>

<style>
  .bar {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0 14px;
    min-height: 56px;
    padding: 0 10px;
    border-bottom: 1px solid var(--border);
    background: var(--surface);
  }

  .tools {
    display: flex;
    gap: 3px;
    padding-left: 12px;
    border-left: 1px solid var(--border);
  }

  .input {
    display: flex;
    flex: 1 1 232px;
    align-items: center;
    justify-content: flex-end;
    gap: 6px;
    min-width: 0;
  }

  @media (max-width: 1200px) {
    .view {
      display: none;
    }
  }

  @media (max-width: 1040px) {
    .edit {
      display: none;
    }
  }
</style>
