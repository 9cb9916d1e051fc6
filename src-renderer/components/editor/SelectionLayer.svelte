<!-- The selection with its handles, or the cursor, and the playhead. They move without a repaint of the audio. -->
<script lang="ts">
  import { stepFrames } from '../../commands/selection-actions';
  import { player } from '../../playback/player.svelte';
  import { display } from '../../state/display.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { lanesIn, type ChannelSpan, type Panes } from '../../waveform/lanes';
  import { dragSelection } from '../../waveform/select-gesture';
  import { clamp, xOf } from '../../waveform/viewport';
  import SpectrumBox from '../spectrum/SpectrumBox.svelte';
  import LevelHandles from './LevelHandles.svelte';

  type Edge = 'start' | 'end';

  const { tab, area, panes, span }: { tab: Tab; area: HTMLElement; panes: Panes; span: ChannelSpan } = $props();
  const otherEdge = (edge: Edge): number => tab.selection[edge === 'start' ? 'end' : 'start'];

  /** On a device pixel. The very end of the file stays in sight, and what is far off stays near. */
  function pixelOf(frame: number): number {
    const x = xOf(tab.viewport, frame);
    const kept = Math.abs(x - tab.width) < 1 ? tab.width - 1 : clamp(x, -20, tab.width + 20);
    return Math.round(kept * display.pixelRatio) / display.pixelRatio;
  }

  const left = $derived(pixelOf(tab.selection.start));
  const right = $derived(pixelOf(tab.selection.end));
  const lanes = $derived(
    [panes.wave, panes.spectrum].flatMap((pane) =>
      (pane ? lanesIn(pane, span.channelCount) : []).map((lane, index) => {
        const channel = span.firstChannel + index;
        const [isSelected, isHeard] = [tab.channels?.includes(channel) ?? true, tab.listening.isHeard(channel)];
        return { ...lane, isSpectrum: pane === panes.spectrum, isSelected, isHeard };
      }),
    ),
  );
  const boxLanes = $derived(tab.band ? lanes.filter(({ isSpectrum, isSelected }) => isSpectrum && isSelected) : []);

  function grab(event: PointerEvent, edge: Edge): void {
    if (event.button !== 0) return;
    event.stopPropagation();
    dragSelection(event, area, tab, otherEdge(edge), {
      onClick: () => event.shiftKey || tab.selectBetween(tab.selection[edge], tab.selection[edge]),
    });
  }

  /** A handle never reaches the other, which would take it from under the keyboard. */
  function nudge(event: KeyboardEvent, edge: Edge): void {
    const direction = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (!direction || event.altKey) return;
    event.preventDefault();
    const other = otherEdge(edge);
    const frame = tab.selection[edge] + direction * (event.ctrlKey || event.metaKey ? 1 : stepFrames(tab));
    tab.selectBetween(other, edge === 'start' ? Math.min(frame, other - 1) : Math.max(frame, other + 1));
    tab.reveal(tab.head);
  }
</script>

{#each lanes as { top, height, isSpectrum, isSelected, isHeard }, index (index)}
  {#if !isHeard}<div class="unheard" style:top="{top}px" style:height="{height}px"></div>{/if}
  {#if isSelected && !(isSpectrum && tab.band)}
    <div
      class={tab.hasSelection ? 'selection' : 'cursor'}
      class:spectral={isSpectrum}
      style:top="{top}px"
      style:height="{height}px"
      style:left="{left}px"
      style:width="{tab.hasSelection ? right - left : 1}px"
    ></div>
  {/if}
{/each}
{#if tab.band}<SpectrumBox {tab} {area} band={tab.band} lanes={boxLanes} {left} {right} />{/if}
{#if tab.hasSelection}
  {#each ['start', 'end'] as const as edge (edge)}
    <div
      class="handle {edge}"
      class:boxed={tab.band}
      role="slider"
      tabindex="0"
      aria-label="{edge === 'start' ? 'Start' : 'End'} handle"
      aria-valuemin={0}
      aria-valuemax={tab.view.frameCount}
      aria-valuenow={tab.selection[edge]}
      aria-valuetext={tab.time(tab.selection[edge])}
      style:left="{edge === 'start' ? left : right}px"
      onpointerdown={(event) => grab(event, edge)}
      onkeydown={(event) => nudge(event, edge)}
      onfocus={() => tab.reveal(tab.selection[edge])}
    ></div>
  {/each}
  {#if !tab.band}<LevelHandles {tab} {area} top={lanes.find(({ isSelected }) => isSelected)?.top ?? 0} {pixelOf} />{/if}
{/if}
{#if player.tab === tab}
  <div class="playhead" class:spectral={panes.spectrum} style:transform="translateX({pixelOf(player.frame)}px)"></div>
{/if}

<style>
  div {
    position: absolute;
    top: 0;
    left: 0;
    height: 100%;
  }

  .unheard {
    width: 100%;
    background: var(--lane);
    opacity: 0.62;
    pointer-events: none;
  }

  .selection {
    background: var(--selection);
    pointer-events: none;
  }

  .selection.spectral {
    background: var(--on-spectrum);
    opacity: 0.2;
  }

  .cursor,
  .playhead {
    width: 1px;
    background: var(--selection-edge);
    pointer-events: none;
  }

  .playhead {
    background: var(--playhead);
    will-change: transform;
  }

  .playhead.spectral {
    background: var(--on-spectrum);
    box-shadow:
      1px 0 var(--backdrop),
      -1px 0 var(--backdrop);
  }

  .playhead::before {
    position: absolute;
    left: -4.5px;
    width: 10px;
    height: 7px;
    background: inherit;
    clip-path: polygon(0 0, 100% 0, 50% 100%);
    content: '';
  }

  .handle {
    width: 11px;
    margin-left: -5px;
    outline: none;
    background: linear-gradient(var(--selection-edge), var(--selection-edge)) 5px 0 / 1px 100% no-repeat;
    cursor: ew-resize;
  }

  .handle::before {
    position: absolute;
    top: calc(50% - 14px);
    left: 2px;
    width: 7px;
    height: 28px;
    border-radius: 4px;
    background: var(--selection-edge);
    box-shadow: 0 0 0 1px var(--lane);
    content: '';
  }

  /* A box has its own outline, so its edges in time show only when they are wanted. */
  .boxed:not(:hover, :focus-visible) {
    opacity: 0;
  }

  .handle:hover {
    background-position: 4px 0;
    background-size: 3px 100%;
  }

  .handle:focus-visible::before {
    outline: 2px solid var(--accent);
    outline-offset: 2px;
  }
</style>
