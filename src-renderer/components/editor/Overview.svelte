<script lang="ts">
  import { player } from '../../playback/player.svelte';
  import { display } from '../../state/display.svelte';
  import { Latest } from '../../state/latest.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { followDrag, xIn } from '../../waveform/drag';
  import { canvasPainter } from '../../waveform/canvas-painter.svelte';
  import { paintOverview } from '../../waveform/paint-lanes';
  import { loadPicture, waveformRequest } from '../../waveform/picture';
  import { centredOn, fitted, frameAt, xOf } from '../../waveform/viewport';
  import { turnWheel } from '../../waveform/wheel';

  const HEIGHT = 40;
  const MOST_CHANNELS = 8;
  const LEAST_WINDOW_PIXELS = 6;

  const { tab }: { tab: Tab } = $props();
  const whole = $derived(fitted(tab.extent));

  const picture = new Latest(() => {
    const { view: document, width } = tab;
    const span = { firstChannel: 0, channelCount: Math.min(MOST_CHANNELS, document.channelCount) };
    return document.stale
      ? null
      : waveformRequest({ document, viewport: whole, width, ratio: display.pixelRatio, span }, false);
  }, loadPicture);

  const paint = canvasPainter(() => {
    const { width, selection, view } = tab;
    if (picture.loading && picture.answer?.request.audioRevision !== view.audioRevision) return null;
    const style = { viewport: whole, selection, gain: 1.1, view };
    return { width, height: HEIGHT, picture: picture.result ?? null, ...style };
  }, paintOverview);

  const windowWidth = $derived(
    Math.max(LEAST_WINDOW_PIXELS, (tab.width * tab.viewport.framesPerPixel) / whole.framesPerPixel),
  );
  const windowLeft = $derived(Math.min(xOf(whole, tab.viewport.start), tab.width - windowWidth));

  /** Starts dragging the box that marks the visible part. A press outside the box first centres it on the pointer. */
  function press(event: PointerEvent & { currentTarget: HTMLElement }): void {
    if (event.button !== 0) return;
    const x = xIn(event.currentTarget, event);
    const isInside = x >= windowLeft && x <= windowLeft + windowWidth;
    if (!isInside) tab.show(centredOn(tab.viewport, frameAt(whole, x), tab.width));
    const { start } = tab.viewport;
    followDrag(event, event.currentTarget, {
      move: (to) => tab.show({ ...tab.viewport, start: start + (to - x) * whole.framesPerPixel }),
    });
  }
</script>

<!-- The overview is for the pointer only. The keyboard scrolls by moving the cursor. -->
<div class="strip" style:height="{HEIGHT + 1}px">
  <div
    class="overview"
    aria-hidden="true"
    class:zoomed={tab.isZoomed}
    onpointerdown={press}
    onwheel={(event) => turnWheel(event, tab, tab.width / 2)}
  >
    <canvas {@attach paint}></canvas>
    {#if tab.isZoomed}
      <div class="window" style:left="{windowLeft}px" style:width="{windowWidth}px"></div>
    {/if}
    {#if player.tab === tab}
      <div class="playhead" style:transform="translateX({Math.round(xOf(whole, player.frame))}px)"></div>
    {/if}
  </div>
</div>

<style>
  .strip {
    flex: none;
    padding-left: var(--gutter);
    border-bottom: 1px solid var(--border);
    background: var(--window);
  }

  .overview {
    position: relative;
    height: 100%;
    overflow: hidden;
    touch-action: none;
  }

  .zoomed {
    cursor: grab;
  }

  canvas,
  .window,
  .playhead {
    position: absolute;
    top: 0;
    left: 0;
  }

  .window {
    height: 100%;
    border: 1px solid var(--accent);
    border-radius: 3px;
    box-shadow: 0 0 0 100vw var(--overview-shade);
  }

  .playhead {
    width: 1px;
    height: 100%;
    background: var(--playhead);
    will-change: transform;
  }

  @media (max-height: 420px) {
    .strip {
      display: none;
    }
  }
</style>
