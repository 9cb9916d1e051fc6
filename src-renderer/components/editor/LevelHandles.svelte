<!-- The handles at the top of a selection that drag a fade in, a fade out and the gain. Each drag is one undo step. -->
<script lang="ts">
  import { commands } from '../../commands/commands.svelte';
  import { stepFrames } from '../../commands/selection-actions';
  import { call } from '../../state/bridge';
  import { describe, rememberedStep } from '../../state/effect-panel.svelte';
  import { announce, notices } from '../../state/notices.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { ADJUSTED_EFFECTS, adjustedRange, type AdjustmentKind } from '../../waveform/adjustment';
  import { followDrag, followTimeDrag, frameUnder, xIn, yIn } from '../../waveform/drag';
  import { clamp } from '../../waveform/viewport';
  import { volumeLabel } from '../labels';
  import { focusWaveform } from './focus';

  const MOST_GAIN_DB = 96;
  const DB_PER_PIXEL = 0.15;
  /** In a narrower selection the handles would cover each other and its edges, so only the keyboard has them. */
  const LEAST_PIXELS = 64;
  const HANDLES = [
    { kind: 'fadeIn', command: 'adjustFadeIn', label: 'Fade in' },
    { kind: 'gain', command: 'adjustGain', label: 'Gain' },
    { kind: 'fadeOut', command: 'adjustFadeOut', label: 'Fade out' },
  ] as const;

  const { tab, area, top, pixelOf }: { tab: Tab; area: HTMLElement; top: number; pixelOf: (frame: number) => number } =
    $props();
  const id = $props.id();
  const { start, end } = $derived(tab.selection);
  let isApplying = false;

  const amountOf = (kind: AdjustmentKind): number => (tab.adjustment?.kind === kind ? tab.adjustment.amount : 0);
  const limitsOf = (kind: AdjustmentKind): [number, number] =>
    kind === 'gain' ? [-MOST_GAIN_DB, MOST_GAIN_DB] : [0, end - start];
  const textOf = (kind: AdjustmentKind): string =>
    kind === 'gain' ? volumeLabel(amountOf(kind)) : tab.duration(amountOf(kind));

  function placeOf(kind: AdjustmentKind): number {
    if (kind === 'gain') return (pixelOf(start) + pixelOf(end)) / 2;
    return pixelOf(kind === 'fadeIn' ? start + amountOf(kind) : end - amountOf(kind));
  }

  function show(kind: AdjustmentKind, amount: number): void {
    if (!isApplying) tab.adjustment = { kind, amount: clamp(Number(amount.toFixed(1)), ...limitsOf(kind)) };
  }

  function cancel(): void {
    if (!isApplying) tab.adjustment = null;
  }

  async function apply(): Promise<void> {
    const { adjustment, selection, channels } = tab;
    if (isApplying) return;
    isApplying = true;
    focusWaveform();
    try {
      if (!adjustment?.amount) return;
      const step = rememberedStep(ADJUSTED_EFFECTS[adjustment.kind]);
      const effects = [adjustment.kind === 'gain' ? { ...step, settings: { gainDb: adjustment.amount } } : step];
      const [part, name] = [adjustedRange(adjustment, selection), describe(step.id).label];
      await tab.change(call('applyChain', { id: tab.id, selection, part, channels, effects, name }));
      announce(`${name} applied`);
    } finally {
      isApplying = false;
      tab.adjustment = null;
    }
  }

  function grab(event: PointerEvent & { currentTarget: HTMLElement }, kind: AdjustmentKind): void {
    if (event.button !== 0) return;
    event.stopPropagation();
    if (!commands.isAvailable('adjustGain')) return;
    const handle = event.currentTarget;
    const [pressFrame, pressY, before] = [frameUnder(tab, xIn(area, event)), yIn(area, event), amountOf(kind)];
    // Escape takes the keyboard from the handle, and so calls the drag off.
    const move = (by: number): void => (document.activeElement === handle ? show(kind, before + by) : undefined);
    const end = (): void => void apply().catch(notices.report);
    if (kind === 'gain') followDrag(event, area, { move: (_, y) => move((pressY - y) * DB_PER_PIXEL), end });
    else
      followTimeDrag(event, area, tab, {
        move: (frame) => move(kind === 'fadeIn' ? frame - pressFrame : pressFrame - frame),
        end,
      });
  }

  /** Left and Right move a fade's handle the way that they point. Shift takes longer steps, and Ctrl finer ones. */
  function press(event: KeyboardEvent, kind: AdjustmentKind): void {
    const right = kind === 'fadeOut' ? -1 : 1;
    const direction = { ArrowUp: 1, ArrowDown: -1, ArrowRight: right, ArrowLeft: -right }[event.key];
    const step =
      (kind === 'gain' ? 1 : stepFrames(tab)) * (event.shiftKey ? 6 : event.ctrlKey || event.metaKey ? 0.1 : 1);
    if (event.altKey) return;
    if (direction) show(kind, amountOf(kind) + direction * (kind === 'gain' ? step : Math.ceil(step)));
    else if (event.key === 'Home' || event.key === 'End')
      show(kind, event.key === 'Home' || kind === 'gain' ? 0 : end - start);
    else if (event.key === 'Enter') apply().catch(notices.report);
    else if (event.key === 'Escape') focusWaveform();
    else return;
    event.preventDefault();
  }

  $effect(() => () => (tab.adjustment = null));
</script>

<span {id} hidden>The arrow keys set it, Enter applies it, and Escape leaves the audio as it is.</span>
{#each HANDLES as { kind, command, label } (kind)}
  {@const [min, max] = limitsOf(kind)}
  {@const x = placeOf(kind)}
  <div
    class="handle {kind}"
    class:cramped={pixelOf(end) - pixelOf(start) < LEAST_PIXELS}
    class:active={tab.adjustment?.kind === kind}
    role="slider"
    tabindex="0"
    data-adjusts={kind}
    title={commands.tip(command, label)}
    aria-label={label}
    aria-describedby={id}
    aria-orientation={kind === 'gain' ? 'vertical' : 'horizontal'}
    aria-valuemin={min}
    aria-valuemax={max}
    aria-valuenow={amountOf(kind)}
    aria-valuetext={textOf(kind)}
    style:top="{top}px"
    style:left="{x}px"
    onpointerdown={(event) => grab(event, kind)}
    ondblclick={(event) => event.stopPropagation()}
    onkeydown={(event) => press(event, kind)}
    onblur={() => queueMicrotask(cancel)}
  ></div>
  {#if tab.adjustment?.kind === kind}
    <span
      class="value numeric"
      aria-hidden="true"
      style:top="{top + 30}px"
      style:left="{clamp(x, 80, tab.width - 80)}px"
    >
      {label}
      {textOf(kind)}
    </span>
  {/if}
{/each}

<style>
  .handle {
    position: absolute;
    z-index: 1;
    width: 18px;
    height: 20px;
    outline: none;
    cursor: ew-resize;
  }

  .handle::before {
    position: absolute;
    width: 12px;
    height: 12px;
    background: var(--selection-edge);
    content: '';
  }

  .fadeIn::before {
    border-bottom-right-radius: 12px;
  }

  .fadeOut {
    margin-left: -17px;
  }

  .fadeOut::before {
    right: 0;
    border-bottom-left-radius: 12px;
  }

  .gain {
    width: 32px;
    margin-left: -16px;
    cursor: ns-resize;
  }

  .gain::before {
    left: 2px;
    width: 28px;
    height: 7px;
    border-radius: 0 0 4px 4px;
  }

  .handle:hover::before,
  .active::before {
    background: var(--accent);
  }

  .handle:focus-visible::before {
    outline: 2px solid var(--accent);
    outline-offset: 2px;
  }

  .cramped:not(:focus) {
    opacity: 0;
    pointer-events: none;
  }

  .value {
    position: absolute;
    z-index: 1;
    padding: 2px 8px;
    border-radius: 4px;
    background: var(--accent);
    color: var(--on-accent);
    font-size: 12px;
    font-weight: 600;
    white-space: nowrap;
    pointer-events: none;
    translate: -50%;
  }
</style>
