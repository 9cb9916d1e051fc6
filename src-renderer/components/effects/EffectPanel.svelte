<!-- One effect, or a chain, in the place of the side panel. While it is open, the tab plays through it. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { onMount, untrack } from 'svelte';
  import type { ListeningMode } from '../../../src-main/api/calls/effect-calls';
  import { commands } from '../../commands/commands.svelte';
  import { isFocusedByPointer } from '../../commands/keyboard';
  import { EffectPreview } from '../../playback/effect-preview.svelte';
  import { call } from '../../state/bridge';
  import { dialogs } from '../../state/dialogs.svelte';
  import { describe, effectPanel, NEW_CHAIN, withBand } from '../../state/effect-panel.svelte';
  import { notices } from '../../state/notices.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import IconButton from '../controls/IconButton.svelte';
  import ChannelChoice from '../dialogs/ChannelChoice.svelte';
  import { focusWaveform } from '../editor/focus';
  import { FORMAT_LABELS } from '../labels';
  import ChainEditor from './ChainEditor.svelte';
  import EffectControls from './EffectControls.svelte';
  import ListeningControls from './ListeningControls.svelte';

  const props: { tab: Tab } = $props();
  const tab = untrack(() => props.tab);
  const isChain = untrack(() => effectPanel.kind === 'chain');
  const id = $props.id();
  let panel: HTMLElement;

  const { chain, openStep } = $derived(effectPanel);
  const descriptions = $derived(chain.effects.map((step) => describe(step.id)));
  const keepsLength = $derived(descriptions.every(({ perChannel }) => perChannel));
  const canHearRemoved = $derived(descriptions.length > 0 && descriptions.every(({ removesNoise }) => removesNoise));
  const { channelNames, channelCount } = $derived(tab.view);

  const channels = $derived(tab.channels);
  /** The boxes are the tab's selected channels, except that they can all be cleared. */
  let chosen = $derived([...tab.selectedChannels]);
  let wantedMode = $state<ListeningMode>('effect');
  const mode = $derived(wantedMode === 'removed' && !canHearRemoved ? 'effect' : wantedMode);

  const preview = new EffectPreview(tab, () => ({
    effects: chain.effects,
    channels,
    mode,
    matchesLoudness: preferences.values.matchLoudness,
    meteredStep: openStep !== null && descriptions[openStep]?.reducesGain ? openStep : null,
  }));

  const problem = $derived(chosen.length === 0 ? 'Choose at least one channel.' : preview.problem);
  const isReady = $derived(chain.effects.length > 0 && !problem && commands.isAvailable('chains'));
  const lengthLabel = $derived(
    tab.duration(tab.hasSelection ? tab.selection.end - tab.selection.start : tab.view.frameCount),
  );

  onMount(() => {
    // Stepping through the tabs of the open files must keep the keyboard there.
    if (document.activeElement?.matches('header [role=tab]:focus-visible')) return;
    const first = panel.querySelector<HTMLElement>('.body input[type=text]') ?? panel;
    first.focus();
    if (first instanceof HTMLInputElement) first.select();
  });

  $effect(() => {
    const { band } = tab;
    if (band) untrack(() => effectPanel.setEffects(withBand(chain.effects, band)));
  });

  function choose(next: number[]): void {
    if (next.length > 0) tab.selectChannels(next);
    chosen = next;
  }

  function close(): void {
    effectPanel.close();
    focusWaveform();
  }

  /** A field that holds a mistake takes the keyboard instead. */
  function ifValid(action: () => Promise<unknown>): void {
    const invalid = panel.querySelector<HTMLElement>('[aria-invalid=true]');
    if (invalid) invalid.focus();
    else if (isReady) action().catch(notices.report);
  }

  const apply = (): void =>
    ifValid(() => {
      focusWaveform();
      return effectPanel.apply(tab);
    });

  const exportFile = (): void =>
    ifValid(() =>
      call('exportThroughChain', { id: tab.id, selection: tab.selection, chain, channels: channels && [...channels] }),
    );

  /** Enter applies from the waveform too. Space plays from a field for a number, which has no use for it. */
  function press(event: KeyboardEvent): void {
    const target = event.target as HTMLElement;
    const isModified = event.ctrlKey || event.metaKey || event.altKey || event.shiftKey;
    const isInside = panel.contains(target);
    if (event.defaultPrevented || event.isComposing || isModified || dialogs.open) return;
    const pressesButton = target.matches('button, summary') && !isFocusedByPointer();
    if (event.key === 'Enter' && (isInside ? !pressesButton : target.matches('[role=application], body'))) apply();
    else if (event.key === 'Escape' && isInside) close();
    else if (event.key === ' ' && isInside && target.matches('input.numeric')) commands.run('playStop');
    else return;
    event.preventDefault();
  }
</script>

<svelte:document onkeydown={press} />

<aside bind:this={panel} aria-labelledby={id} tabindex="-1">
  <div class="title row">
    <h2 {id} class="ellipsis">{chain.name}</h2>
    <IconButton icon={X} label="Close {chain.name}" title="Close (Esc)" onclick={close} />
  </div>
  <div class="body stack">
    {#if isChain}
      <ChainEditor {tab} reading={preview.reading} />
    {:else if openStep !== null && chain.effects[openStep]}
      <EffectControls {tab} index={openStep} reading={preview.reading} />
    {/if}
    {#if channelCount > 1 && (keepsLength || chosen.length < channelCount)}
      <ChannelChoice label="Channels" names={channelNames} bind:chosen={() => chosen, choose} />
    {/if}
  </div>
  <div class="foot stack">
    <div class="messages" role="status">
      {#if problem}
        <p class="problem">{problem}</p>
      {:else}
        {#each preview.notes as note, index (index)}<p class="note">{note}</p>{/each}
      {/if}
    </div>
    <ListeningControls
      {tab}
      {mode}
      {canHearRemoved}
      isMeasuring={preview.isMeasuring}
      onmode={(next) => (wantedMode = next)}
    />
    <p class="scope row">
      <span>
        {tab.hasSelection ? 'Selection' : 'Whole file'}{tab.band && !descriptions.some(({ takesBand }) => takesBand)
          ? ', at every frequency'
          : ''}
      </span>
      <span class="muted numeric">{lengthLabel}</span>
    </p>
    <div class="actions row">
      {#if isChain}
        <button
          class="button"
          title="Write a new file of the chosen channels, and leave this one as it is"
          disabled={!isReady}
          onclick={exportFile}
        >
          Export {FORMAT_LABELS[chain.output?.format ?? 'mp3']}…
        </button>
      {:else}
        <button class="button" onclick={() => effectPanel.openChain({ ...NEW_CHAIN, effects: chain.effects })}>
          Make a Chain
        </button>
      {/if}
      <button class="button primary" title="Apply (Enter)" disabled={!isReady} onclick={apply}>Apply</button>
    </div>
  </div>
</aside>

<style>
  aside {
    --label-width: 78px;
    display: flex;
    flex: none;
    flex-direction: column;
    width: clamp(312px, 26vw, 380px);
    max-width: 60%;
    overflow: hidden auto;
    border-left: 1px solid var(--border);
    outline: none;
    background: var(--surface);
    font-size: 12.5px;
  }

  .title {
    flex: none;
    justify-content: space-between;
    height: 42px;
    padding: 0 6px 0 12px;
    border-bottom: 1px solid var(--border);
  }

  h2 {
    font-size: 13px;
    font-weight: 600;
  }

  .body {
    flex: 1;
    gap: 10px;
    min-height: 120px;
    padding: 12px;
    overflow: hidden auto;
  }

  .body :global(input.numeric) {
    width: 56px;
  }

  .foot {
    flex: none;
    gap: 10px;
    padding: 10px 12px 12px;
    border-top: 1px solid var(--border);
  }

  .messages {
    display: contents;
  }

  .note {
    padding: 6px 8px;
    border-radius: var(--radius);
    background: var(--warning-soft);
    color: var(--warning);
  }

  .scope {
    justify-content: space-between;
  }

  .actions {
    flex-wrap: wrap;
  }

  .actions > .button {
    flex: 1;
  }
</style>
