<!-- What the user must know about the file itself: repairs made in reading it, and changes by other programs. -->
<script lang="ts">
  import Info from '@lucide/svelte/icons/info';
  import Languages from '@lucide/svelte/icons/languages';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import X from '@lucide/svelte/icons/x';
  import { commands } from '../../commands/commands.svelte';
  import { call } from '../../state/bridge';
  import { notices } from '../../state/notices.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { isFloat } from '../../waveform/paint-wave';
  import IconButton from '../controls/IconButton.svelte';
  import { focusWaveform } from './focus';
  import OversBanner from './OversBanner.svelte';
  import RawFormatBar from './RawFormatBar.svelte';

  const { tab }: { tab: Tab } = $props();
  const { disk, loss, warnings, path, busy, hasUncertainAudio, mayBeLowAligned, guessedTextEncoding } = $derived(
    tab.view,
  );

  const diskText = $derived.by(() => {
    if (loss?.cause === 'missing') return `Some of this audio is in "${loss.name}". Connect its drive, or put it back.`;
    if (loss) return `Another program has overwritten "${loss.name}", so the audio from it cannot be played or saved.`;
    if (disk === 'changed') return 'Another program has changed this file. You still see it as it was.';
    return disk === 'missing'
      ? 'This file has been moved or deleted. Its audio is still here: save it to keep it.'
      : '';
  });

  function makeMono(channels: number[]): void {
    tab.edit({ kind: 'convert', channels }).then(() => (tab.onlySide = null), notices.report);
    focusWaveform();
  }

  function edit(name: 'silenceLostAudio' | 'includeUncertainAudio'): void {
    tab.change(call(name, { id: tab.id, selection: tab.selection })).catch(notices.report);
  }
</script>

{#if diskText}
  <div class="banner" role="alert">
    <TriangleAlert size={16} aria-hidden="true" />
    <p>{diskText}</p>
    {#if path && disk === 'changed'}<button class="button" onclick={() => commands.run('reload')}>Reload</button>{/if}
    {#if loss}
      <button class="button" disabled={busy} onclick={() => edit('silenceLostAudio')}>Replace with Silence</button>
    {:else}
      <button class="button" onclick={() => commands.run('saveAs')}>Save As…</button>
    {/if}
  </div>
{/if}
{#if warnings.length > 0 && !tab.repairsSeen}
  <div class="banner" role="status">
    <TriangleAlert size={16} aria-hidden="true" />
    <p class="selectable">{warnings.slice(0, 2).join(' ')}</p>
    {#if warnings.length > 2}
      <button class="button" onclick={() => commands.run('showInfo')}>Show {warnings.length - 2} More</button>
    {/if}
    {#if hasUncertainAudio}
      <button class="button" disabled={busy} onclick={() => edit('includeUncertainAudio')}>Include as Audio</button>
    {/if}
    {#if mayBeLowAligned}
      <button class="button" disabled={busy} onclick={() => tab.edit({ kind: 'readLowBytes' }).catch(notices.report)}>
        Read as 24-Bit
      </button>
    {:else}
      <button class="button" onclick={() => commands.run('saveAs')}>Save Mended…</button>
    {/if}
    <IconButton icon={X} label="Dismiss" onclick={() => (tab.repairsSeen = true)} />
  </div>
{/if}
{#if tab.view.raw}<RawFormatBar {tab} raw={tab.view.raw} />{/if}
{#if guessedTextEncoding && !tab.textGuessSeen}
  <div class="banner" role="status">
    <Languages size={16} aria-hidden="true" />
    <p>The text in this file is not Unicode. It looks like {guessedTextEncoding}, and is shown that way.</p>
    <button class="button" onclick={() => commands.run('showInfo')}>Choose Another…</button>
    <IconButton icon={X} label="Dismiss the note on the text" onclick={() => (tab.textGuessSeen = true)} />
  </div>
{/if}
{#if tab.onlySide !== null && tab.view.channelCount === 2}
  {@const channels = [tab.onlySide]}
  <div class="banner" role="status">
    <Info size={16} aria-hidden="true" />
    <p>This take has sound only on the {tab.onlySide === 0 ? 'left' : 'right'}.</p>
    <button class="button" disabled={busy} onclick={() => makeMono(channels)}>Make Mono</button>
    <IconButton icon={X} label="Keep it stereo" onclick={() => (tab.onlySide = null)} />
  </div>
{/if}
{#if isFloat(tab.view) && !tab.oversSeen}<OversBanner {tab} />{/if}
