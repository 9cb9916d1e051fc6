<script lang="ts">
  import { tick, untrack } from 'svelte';
  import { recordsComputerSound } from '../../src-main/api/recording-settings';
  import { recorder } from '../capture/recorder.svelte';
  import { player } from '../playback/player.svelte';
  import { on } from '../state/bridge';
  import { dialogs } from '../state/dialogs.svelte';
  import { effectPanel } from '../state/effect-panel.svelte';
  import { notices } from '../state/notices.svelte';
  import { preferences } from '../state/preferences.svelte';
  import { tabs } from '../state/tabs.svelte';
  import OpenDialog from './dialogs/OpenDialog.svelte';
  import DropTarget from './DropTarget.svelte';
  import Editor from './editor/Editor.svelte';
  import { focusWaveform } from './editor/focus';
  import EffectPanel from './effects/EffectPanel.svelte';
  import OpenGuide from './guide/OpenGuide.svelte';
  import Notices from './Notices.svelte';
  import SidePanel from './panels/SidePanel.svelte';
  import RecordingView from './recording/RecordingView.svelte';
  import StatusBar from './StatusBar.svelte';
  import TabStrip from './TabStrip.svelte';
  import TopBar from './TopBar.svelte';
  import Welcome from './Welcome.svelte';

  /** The shown tab as a list of none or one. A keyed `each` then gives every document an editor of its own. */
  const shown = $derived(tabs.shown ? [tabs.shown] : []);

  // A timed take starts by itself, and must not record the speakers. Nor may a take of the computer's sound record Riffle's.
  $effect(() => {
    if (!recorder.take || !player.tab || (tabs.shown && !recordsComputerSound(preferences.values))) return;
    untrack(() => {
      player.stop();
      if (tabs.shown) notices.show('info', 'Nothing can be played while the computer’s sound is being recorded.');
    });
  });

  // The next file to be opened must not play through an effect that was left open.
  $effect(() => {
    if (!tabs.shown) untrack(() => effectPanel.close());
  });

  // A file that is opened takes the keyboard, even if it was open already, so that Space plays it.
  $effect(() => on('showDocument', () => void tick().then(() => dialogs.open || focusWaveform())));
</script>

<div class="app">
  <header>
    {#if tabs.list.length > 0}<TabStrip />{/if}
    <TopBar />
  </header>
  <div class="middle">
    <main>
      <h1 class="visually-hidden">{tabs.shown?.view.name ?? 'Riffle'}</h1>
      {#each shown as tab (tab)}
        <Editor {tab} />
      {:else}
        {#if recorder.take}<RecordingView />{:else}<Welcome />{/if}
      {/each}
    </main>
    {#if effectPanel.kind}
      {#each shown as tab (tab)}
        {#key effectPanel.openCount}<EffectPanel {tab} />{/key}
      {/each}
    {:else if tabs.shown && preferences.values.panelOpen}
      <SidePanel tab={tabs.shown} />
    {/if}
    <OpenGuide />
    <Notices />
  </div>
  <StatusBar />
</div>
<OpenDialog />
<DropTarget />
<div class="visually-hidden" role="status">{notices.spoken}</div>

<style>
  .app {
    display: flex;
    flex-direction: column;
    height: 100%;
    overflow: hidden auto;
  }

  .middle {
    position: relative;
    display: flex;
    flex: 1;
    min-height: 180px;
  }

  main {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    overflow: hidden auto;
    anchor-name: --main;
  }
</style>
