<!-- The flags under the ruler. They are for the pointer: the Markers panel and the commands serve the keyboard. -->
<script lang="ts">
  import Bookmark from '@lucide/svelte/icons/flag';
  import type { MarkerView } from '../../../src-main/api/document-views';
  import { commands } from '../../commands/commands.svelte';
  import { goToMarker, markerName } from '../../commands/marker-actions';
  import { notices } from '../../state/notices.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { followTimeDrag, frameUnder, xIn } from '../../waveform/drag';
  import { dragged, flagAt, type Flag, type FlagHit } from '../../waveform/flags';
  import { canvasPainter } from '../../waveform/canvas-painter.svelte';
  import { paintFlags } from '../../waveform/paint-ruler';
  import { pressToSelect, showContextMenu } from '../../waveform/select-gesture';
  import { clamp, xOf } from '../../waveform/viewport';
  import { turnWheel } from '../../waveform/wheel';
  import { focusWaveform } from './focus';

  const HEIGHT = 21;
  const NAME_WIDTH = 180;

  let { tab, flags, moving = $bindable() }: { tab: Tab; flags: readonly Flag[]; moving: MarkerView | null } = $props();

  let area: HTMLElement;
  let hover = $state.raw<FlagHit | null>(null);
  const renaming = $derived(tab.markers.find(({ id }) => id === tab.renamingId));
  const paint = canvasPainter(
    () => ({ width: tab.width, height: HEIGHT, flags, currentId: tab.currentMarker?.id }),
    paintFlags,
  );
  const hitOf = (event: MouseEvent): FlagHit | null => flagAt(flags, xIn(area, event));

  function press(event: PointerEvent): void {
    const hit = hitOf(event);
    if (!hit) return pressToSelect(event, area, tab);
    if (event.button !== 0) return;
    const origin = frameUnder(tab, xIn(area, event));
    followTimeDrag(event, area, tab, {
      move: (frame) =>
        (moving = commands.isAvailable('renameMarker') ? dragged(hit, frame - origin, tab.view.frameCount) : null),
      end: () => (moving ? void drop(moving) : goToMarker(tab, hit.marker)),
    });
  }

  async function drop(marker: MarkerView): Promise<void> {
    const { id: markerId, start, length } = marker;
    await tab
      .edit({ kind: 'changeMarker', markerId, start, length })
      .then(() => tab.chooseMarker(marker), notices.report);
    moving = null;
  }

  function openMenu(event: MouseEvent): void {
    const hit = hitOf(event);
    if (hit) tab.chooseMarker(hit.marker);
    showContextMenu(hit ? 'marker' : 'waveform');
  }

  function endRenaming(label: string | null): void {
    const marker = renaming;
    tab.renamingId = null;
    if (!marker || label === null || label === marker.label) return;
    tab.edit({ kind: 'changeMarker', markerId: marker.id, label }).catch(notices.report);
  }

  function pressInName(event: KeyboardEvent & { currentTarget: HTMLInputElement }): void {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
    endRenaming(event.key === 'Enter' ? event.currentTarget.value : null);
    focusWaveform();
  }

  function takeKeyboard(input: HTMLInputElement): void {
    input.focus();
    input.select();
  }
</script>

<div class="lane" style:height="{HEIGHT + 2}px">
  <span class="symbol" title={commands.tip('addMarker')}><Bookmark size={12} aria-hidden="true" /></span>
  <div
    bind:this={area}
    class="flags"
    aria-hidden="true"
    title={hover && markerName(hover.marker)}
    style:cursor={hover && (hover.part === 'whole' ? 'grab' : 'ew-resize')}
    onpointerdown={press}
    onpointermove={(event) => (hover = moving ? hover : hitOf(event))}
    ondblclick={(event) => commands.run(hitOf(event) ? 'renameMarker' : 'addMarker')}
    oncontextmenu={openMenu}
    onwheel={(event) => turnWheel(event, tab, xIn(area, event))}
  >
    <canvas {@attach paint}></canvas>
  </div>
  {#if renaming}
    <input
      type="text"
      aria-label="Marker name"
      maxlength="4096"
      value={renaming.label}
      style:width="{NAME_WIDTH}px"
      style:margin-left="{clamp(xOf(tab.viewport, renaming.start), 0, tab.width - NAME_WIDTH)}px"
      onkeydown={pressInName}
      onblur={({ currentTarget: { value } }) => queueMicrotask(() => endRenaming(value))}
      {@attach takeKeyboard}
    />
  {/if}
</div>

<style>
  .lane {
    position: relative;
    display: flex;
    flex: none;
    border: solid var(--border);
    border-width: 1px 0;
  }

  .symbol {
    display: grid;
    flex: none;
    place-items: center end;
    width: var(--gutter);
    padding-right: 9px;
    color: var(--text-disabled);
  }

  .flags {
    flex: 1;
    overflow: hidden;
    touch-action: none;
  }

  input {
    position: absolute;
    top: -1px;
    left: var(--gutter);
    height: 23px;
    border-radius: 3px;
    font-size: 12px;
  }
</style>
