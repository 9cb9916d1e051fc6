<script lang="ts">
  import { untrack } from 'svelte';
  import { rememberedStep } from '../../state/effect-panel.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { ADJUSTED_EFFECTS, envelopeOf } from '../../waveform/adjustment';
  import { canvasPainter } from '../../waveform/canvas-painter.svelte';
  import { frameUnder, xIn, yIn } from '../../waveform/drag';
  import type { Flag } from '../../waveform/flags';
  import { axisOf, scrollFrequencies, zoomFrequencies } from '../../waveform/frequency-zoom';
  import { LanePicture } from '../../waveform/lane-picture.svelte';
  import { lanesIn, panesOf, positionIn, visibleChannels, type Lane } from '../../waveform/lanes';
  import { paintSpectra, paintWaves } from '../../waveform/paint-lanes';
  import { paintGuides } from '../../waveform/paint-ruler';
  import { spectrumRequest, waveformRequest } from '../../waveform/picture';
  import { pressToSelect, selectBetweenMarkers, showContextMenu } from '../../waveform/select-gesture';
  import { decibelMarks, frequencyMarks } from '../../waveform/ticks';
  import { turnWheel } from '../../waveform/wheel';
  import SpectrogramBar from '../spectrum/SpectrogramBar.svelte';
  import type { SpectrumPlace } from '../spectrum/spectrogram-reading';
  import ChannelNames from './ChannelNames.svelte';
  import LaneScale from './LaneScale.svelte';
  import SelectionLayer from './SelectionLayer.svelte';

  /** `selectionText` describes the selection for screen readers. */
  const props: { tab: Tab; flags: readonly Flag[]; selectionText: string } = $props();
  const tab = untrack(() => props.tab);
  const { values } = preferences;
  const id = $props.id();

  let area = $state<HTMLElement>() as HTMLElement;
  let height = $state(0);
  const panes = $derived(panesOf(tab.mode, height));
  const firstPane = $derived(panes.wave ?? panes.spectrum ?? { top: 0, height });
  const span = $derived(visibleChannels(tab.view.channelCount, firstPane.height, tab.firstChannel));
  const laneCount = $derived(span.channelCount);
  const isDecibels = $derived(values.waveformScale === 'decibels');
  const axis = $derived(axisOf(tab));
  const waveMarks = $derived(decibelMarks(firstPane.height / laneCount, tab.gain, isDecibels));

  // A channel that is selected by a key comes into view.
  $effect(() => {
    const channels = tab.channels ?? [];
    untrack(() => {
      const isShown = (channel: number): boolean =>
        channel >= span.firstChannel && channel < span.firstChannel + laneCount;
      if (channels.length > 0 && !channels.some(isShown))
        tab.firstChannel = channels[0] < span.firstChannel ? channels[0] : channels[0] - laneCount + 1;
    });
  });

  const wave = new LanePicture(
    tab,
    () => span,
    (shot) => (panes.wave?.height ? waveformRequest(shot, true) : null),
  );
  let round = $state(0);
  const spectrum = new LanePicture(
    tab,
    () => span,
    (shot) =>
      panes.spectrum?.height
        ? spectrumRequest(shot, panes.spectrum.height, { ...axis, windowFrames: values.spectrogramWindow }, round)
        : null,
  );
  // Each answer that is not yet exact asks for the next round of refining.
  $effect(() => {
    if (spectrum.usable?.kind === 'spectrum' && spectrum.usable.refined < 1) untrack(() => round++);
  });
  const isExact = $derived((!panes.wave || wave.isExact) && (!panes.spectrum || spectrum.isExact));

  // While a picture is awaited, a null scene leaves the canvas as it is.
  const paintWave = canvasPainter(() => {
    const { width, viewport, selection, gain, view, adjustment, channels } = tab;
    if (!panes.wave || wave.isWaiting) return null;
    const curve = adjustment && rememberedStep(ADJUSTED_EFFECTS[adjustment.kind]).settings.curve;
    const envelope = adjustment ? envelopeOf(adjustment, selection, String(curve)) : undefined;
    const selectedLanes = Array.from(
      { length: laneCount },
      (_, lane) => channels?.includes(span.firstChannel + lane) ?? true,
    );
    const style = { viewport, selection, gain, isDecibels, envelope, view };
    return {
      width,
      height: panes.wave.height,
      laneCount,
      selectedLanes,
      marks: waveMarks,
      picture: wave.usable,
      ...style,
    };
  }, paintWaves);
  const paintSpectrum = canvasPainter(() => {
    const { width, viewport } = tab;
    if (!panes.spectrum || (spectrum.isWaiting && !spectrum.usable)) return null;
    const style = { viewport, axis, floorDb: values.spectrogramFloorDb, topDb: values.spectrogramTopDb };
    return { width, height: panes.spectrum.height, laneCount, picture: spectrum.usable, ...style };
  }, paintSpectra);
  const guided = $derived(props.flags.length > 0 || !!tab.found);
  const paintOver = canvasPainter(
    () => ({ width: tab.width, height, viewport: tab.viewport, flags: props.flags, found: tab.found ?? [] }),
    paintGuides,
  );

  function spectrumLaneAt(event: MouseEvent): (Lane & { index: number; position: number }) | undefined {
    const y = yIn(area, event);
    return (panes.spectrum ? lanesIn(panes.spectrum, laneCount) : [])
      .map((lane, index) => ({ ...lane, index, position: positionIn(lane, y) }))
      .find(({ top, height }) => y >= top && y < top + height);
  }

  let pointer = $state.raw<SpectrumPlace | null>(null);

  function notePointer(event: PointerEvent): void {
    const lane = spectrumLaneAt(event);
    pointer = lane ? { x: xIn(area, event), lane: lane.index, position: lane.position } : null;
  }

  /** Over the scale, the wheel brings other channels into view if there are any, and otherwise zooms vertically. */
  function turnOverWaveScale({ deltaY }: WheelEvent): void {
    if (laneCount < tab.view.channelCount) tab.firstChannel = span.firstChannel + Math.sign(deltaY);
    else tab.zoomVertically(2 ** (-deltaY / 240));
  }

  /** The wheel zooms about the frequency under the pointer, and with Shift it scrolls. */
  function turnOverFrequencies(event: WheelEvent): void {
    const turn = -(event.deltaY || event.deltaX) / 240;
    event.preventDefault();
    if (event.shiftKey) scrollFrequencies(tab, turn / 4);
    else zoomFrequencies(tab, spectrumLaneAt(event)?.position ?? 0.5, 2 ** turn);
  }
</script>

<div class="lanes">
  <div class="gutter">
    {#if panes.wave}
      <LaneScale
        pane={panes.wave}
        {laneCount}
        marks={waveMarks}
        onwheel={turnOverWaveScale}
        onreset={() => (tab.gain = 1)}
      />
    {/if}
    {#if panes.spectrum?.height}
      {@const marks = frequencyMarks(panes.spectrum.height / laneCount, axis)}
      <LaneScale
        pane={panes.spectrum}
        {laneCount}
        {marks}
        onwheel={turnOverFrequencies}
        onreset={() => (tab.frequencyZoom = null)}
      />
    {/if}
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
    aria-busy={!isExact && !tab.view.stale}
    tabindex="0"
    onpointerdown={(event) => pressToSelect(event, area, tab, spectrumLaneAt(event))}
    onpointermove={notePointer}
    onpointerleave={() => (pointer = null)}
    ondblclick={(event) => selectBetweenMarkers(tab, frameUnder(tab, xIn(area, event)))}
    oncontextmenu={() => showContextMenu('waveform')}
    onwheel={(event) =>
      event.altKey && spectrumLaneAt(event) ? turnOverFrequencies(event) : turnWheel(event, tab, xIn(area, event))}
  >
    <span {id} class="visually-hidden">{props.selectionText}</span>
    {#if panes.wave}<canvas {@attach paintWave}></canvas>{/if}
    {#if panes.spectrum}<canvas style:top="{panes.spectrum.top}px" {@attach paintSpectrum}></canvas>{/if}
    {#if guided}<canvas {@attach paintOver}></canvas>{/if}
    {#if tab.view.frameCount === 0}
      <p class="empty muted">This file has no audio. Paste some, or record into it.</p>
    {/if}
    <SelectionLayer {tab} {area} {panes} {span} />
    <ChannelNames {tab} {span} height={firstPane.height} />
  </div>
</div>
{#if panes.spectrum}
  <SpectrogramBar {tab} {pointer} picture={spectrum.usable?.kind === 'spectrum' ? spectrum.usable : null} />
{/if}

<style>
  .lanes {
    display: flex;
    flex: 1 0 0;
    min-height: 60px;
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
    margin: 0 1px 1px 0;
    /* Unlike hidden, clip cannot be scrolled by focusing a handle that is off the screen. */
    overflow: clip;
    outline: none;
    background: var(--lane);
    cursor: text;
    touch-action: none;
  }

  /*
   * The waveform has the keyboard most of the time, so its ring is a quiet one. It lies outside the canvas: over it, the
   * ring would be a layer of the same size, to be blended in every frame.
   */
  .area:focus-visible {
    outline: 1px solid var(--accent);
    outline-offset: 0;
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
