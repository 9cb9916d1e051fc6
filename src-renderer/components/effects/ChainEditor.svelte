<!-- The steps of a chain, in order. One at a time shows its controls. -->
<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import X from '@lucide/svelte/icons/x';
  import { tick } from 'svelte';
  import type { MeterReading } from '../../../src-main/api/calls/effect-calls';
  import { EFFECT_GROUPS } from '../../../src-main/api/effect-description';
  import { describe, effectPanel, rememberedStep } from '../../state/effect-panel.svelte';
  import { announce } from '../../state/notices.svelte';
  import { shell } from '../../state/shell.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import IconButton from '../controls/IconButton.svelte';
  import MenuButton from '../controls/MenuButton.svelte';
  import ChainLibrary from './ChainLibrary.svelte';
  import EffectControls from './EffectControls.svelte';

  const { tab, reading }: { tab: Tab; reading: MeterReading | null } = $props();
  const { effects, summary } = $derived(effectPanel.chain);
  let list: HTMLElement;

  const addable = Object.entries(EFFECT_GROUPS).map(([name, heading]) => ({
    heading,
    items: shell.facts.effects
      .filter(({ group }) => group === name)
      .map(({ id, label }) => ({ label, run: () => add(id) })),
  }));

  function add(id: string): void {
    effectPanel.openStep = effects.length;
    effectPanel.setEffects([...effects, rememberedStep(id)]);
  }

  /** Keeps the keyboard on a step, on the same button if that still works. */
  async function focusStep(index: number, button: string): Promise<void> {
    await tick();
    const row = list.children[index];
    const target = row?.querySelector<HTMLElement>(`${button}:enabled`) ?? row?.querySelector('button');
    (target ?? list.closest('aside'))?.focus();
  }

  function move(from: number, by: 1 | -1): void {
    const to = from + by;
    const swapped = (index: number): number => (index === from ? to : index === to ? from : index);
    announce(`${describe(effects[from].id).label} is now step ${to + 1}`);
    if (effectPanel.openStep !== null) effectPanel.openStep = swapped(effectPanel.openStep);
    effectPanel.setEffects(effects.map((_, index) => effects[swapped(index)]));
    void focusStep(to, `[data-move='${by}']`);
  }

  function remove(index: number): void {
    const { openStep } = effectPanel;
    if (openStep !== null && openStep >= index) effectPanel.openStep = openStep === index ? null : openStep - 1;
    effectPanel.setEffects(effects.filter((_, at) => at !== index));
    void focusStep(Math.min(index, effects.length - 1), '.name');
  }
</script>

<ChainLibrary />
{#if summary || effects.length === 0}
  <p class="muted">
    {summary || 'A chain runs several effects in order, as one edit. Add the first, or open a chain.'}
  </p>
{/if}
<ol bind:this={list} aria-label="Steps" hidden={effects.length === 0}>
  {#each effects as { id }, index (`${index} ${id}`)}
    {@const { label } = describe(id)}
    {@const isOpen = effectPanel.openStep === index}
    {@const Chevron = isOpen ? ChevronDown : ChevronRight}
    <li>
      <div class="head row">
        <button class="name row" aria-expanded={isOpen} onclick={() => (effectPanel.openStep = isOpen ? null : index)}>
          <Chevron size={14} aria-hidden="true" /><span class="ellipsis">{label}</span>
        </button>
        <IconButton
          icon={ArrowUp}
          size="small"
          label="Move {label} up"
          data-move="-1"
          disabled={index === 0}
          onclick={() => move(index, -1)}
        />
        <IconButton
          icon={ArrowDown}
          size="small"
          label="Move {label} down"
          data-move="1"
          disabled={index === effects.length - 1}
          onclick={() => move(index, 1)}
        />
        <IconButton icon={X} size="small" label="Remove {label}" onclick={() => remove(index)} />
      </div>
      {#if isOpen}<div class="controls stack"><EffectControls {tab} {index} {reading} /></div>{/if}
    </li>
  {/each}
</ol>
<div><MenuButton label="Add Effect" sections={addable} /></div>

<style>
  ol {
    margin: 0 -12px;
    border-top: 1px solid var(--border);
  }

  li {
    border-bottom: 1px solid var(--border);
  }

  .head {
    gap: 0;
    padding-right: 8px;
  }

  .name {
    flex: 1;
    gap: 6px;
    min-width: 0;
    height: 34px;
    padding-left: 10px;
    font-weight: 500;
    outline-offset: -2px;
  }

  .controls {
    gap: 10px;
    padding: 0 12px 12px;
  }
</style>
