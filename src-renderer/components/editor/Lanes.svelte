<script lang="ts">
  import { display } from '../../state/display.svelte';
  import { Latest } from '../../state/latest.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { frameUnder, xIn } from '../../waveform/drag';
  import type { Flag } from '../../waveform/flags';
  import { canvasPainter } from '../../waveform/canvas-painter.svelte';
  import { visibleChannels } from '../../waveform/lanes';
  import { paintLanes, paintScale } from '../../waveform/paint-lanes';
  import { paintGuides } from '../../waveform/paint-ruler';
  import { coverage, loadPicture, spectrumRequest, waveformRequest } from '../../waveform/picture';
  import { pressToSelect, selectBetweenMarkers, showContextMenu } from '../../waveform/select-gesture';
  import { decibelMarks, frequencyMarks } from '../../waveform/ticks';
  import { turnWheel } from '../../waveform/wheel';
  import ChannelNames from './ChannelNames.svelte';
  import SelectionLayer from './SelectionLayer.svelte';

  /** `selectionText` describes the selection for screen readers. */
  const { tab, flags, selectionText }: { tab: Tab; flags: readonly Flag[]; selectionText: string } = $props();
  const id = $props.id();

  let area = $state<HTMLElement>() as HTMLElement;
  let height = $state(0);
  let gutterWidth = $state(0);
  const span = $derived(visibleChannels(tab.view.channelCount, height, tab.firstChannel));
  const laneCount = $derived(span.channelCount);
  const marks = $derived(
    tab.spectrogram
      ? frequencyMarks(height / laneCount, tab.view.sampleRate, preferences.values.spectrogramScale)
      : decibelMarks(height / laneCount, tab.gain),
  );

  const picture = new Latest(() => {
    const { view: document, viewport, width } = tab;
    if (document.stale || height === 0) return null;
    const shot = { document, viewport, width, ratio: display.pixelRatio, span };
    return tab.spectrogram
      ? spectrumRequest(shot, height, preferences.values.spectrogramScale)
      : waveformRequest(shot, true);
  }, loadPicture);

  /** The last picture loaded, if it still shows this audio in these lanes. */
  const usable = $derived.by(() => {
    if (!picture.answer || tab.view.stale) return null;
    const { request, result } = picture.answer;
    const sameLanes = request.firstChannel === span.firstChannel && request.channelCount === laneCount;
    const sameKind = (request.kind === 'spectrum') === tab.spectrogram;
    return sameLanes && sameKind && request.audioRevision === tab.view.audioRevision ? result : null;
  });
  /** True while a picture loads and the last covers too little of the screen. The canvas is then left as it is. */
  const waiting = $derived(picture.loading && (!usable || coverage(usable, tab.viewport, tab.width) < 0.4));
  const exact = $derived(!picture.loading && !!usable && (usable.kind !== 'peaks' || usable.peaks.exact));

  const paintWave = canvasPainter(() => {
    const { width, viewport, selection, gain, view } = tab;
    if (waiting && !tab.spectrogram) return null;
    return { width, height, laneCount, marks, picture: usable, viewport, selection, gain, clipLevels: view.clipLevels };
  }, paintLanes);
  const paintGutter = canvasPainter(() => ({ width: gutterWidth, height, laneCount, marks }), paintScale);
  const guided = $derived(flags.length > 0 || !!tab.found);
  const paintOver = canvasPainter(
    () => ({ width: tab.width, height, viewport: tab.viewport, flags, found: tab.found ?? [] }),
    paintGuides,
  );

  /** Over the scale, the wheel brings other channels into view if there are any, and otherwise zooms vertically. */
  function turnOverScale({ deltaY }: WheelEvent): void {
    if (laneCount < tab.view.channelCount) tab.firstChannel = span.firstChannel + Math.sign(deltaY);
    else tab.zoomVertically(2 ** (-deltaY / 240));
  }
</script>

<div class="lanes">
  <div
    class="gutter"
    aria-hidden="true"
    bind:clientWidth={gutterWidth}
    onwheel={turnOverScale}
    ondblclick={() => (tab.gain = 1)}
  >
    <canvas {@attach paintGutter}></canvas>
  </div>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (The role makes a screen reader pass its keys on.) -->
  <div
    bind:this={area}
    bind:clientWidth={null, (width) => (tab.width = Math.max(1, width ?? 1))}
    bind:clientHeight={height}
    class="area"
    role="application"
    aria-label="Waveform"
    aria-describedby={id}
    aria-busy={!exact && !tab.view.stale}
    tabindex="0"
    onpointerdown={(event) => pressToSelect(event, area, tab)}
    ondblclick={(event) => selectBetweenMarkers(tab, frameUnder(tab, xIn(area, event)))}
    oncontextmenu={() => showContextMenu('waveform')}
    onwheel={(event) => turnWheel(event, tab, xIn(area, event))}
  >
    <span {id} class="visually-hidden">{selectionText}</span>
    <canvas {@attach paintWave}></canvas>
    {#if guided}<canvas {@attach paintOver}></canvas>{/if}
    {#if tab.view.frameCount === 0}
      <p class="empty muted">This file has no audio. Paste some, or record into it.</p>
    {/if}
    <SelectionLayer {tab} {area} />
    <ChannelNames {tab} {span} />
  </div>
</div>

<style>
  .lanes {
    display: flex;
    flex: 1;
    min-height: 0;
  }

  .gutter {
    position: relative;
    flex: none;
    width: var(--gutter);
    overflow: hidden;
    box-shadow: inset -1px 0 var(--border);
  }

  .area {
    position: relative;
    flex: 1;
    min-width: 0;
    /* Unlike hidden, clip cannot be scrolled by focusing a handle that is off the screen. */
    overflow: clip;
    outline: none;
    background: var(--lane);
    cursor: text;
    touch-action: none;
  }

  /* The waveform has the keyboard most of the time, so its ring is a quiet one. */
  .area:focus-visible::after {
    position: absolute;
    border: 1px solid var(--accent);
    content: '';
    inset: 0;
    pointer-events: none;
  }

  canvas {
    position: absolute;
    top: 0;
    left: 0;
  }

  .empty {
    position: absolute;
    top: 12%;
    width: 100%;
    text-align: center;
  }
</style>
