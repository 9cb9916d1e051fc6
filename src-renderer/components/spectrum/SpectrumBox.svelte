<!-- The box that is selected in the spectrogram, in each selected lane. The keyboard sets its frequencies in the bar below. -->
<script lang="ts">
  import type { FrequencyBand } from '../../../src-main/api/frequency-band';
  import { positionOf } from '../../../src-main/api/spectrogram';
  import type { Tab } from '../../state/tab.svelte';
  import { followDrag } from '../../waveform/drag';
  import { axisOf } from '../../waveform/frequency-zoom';
  import type { Lane } from '../../waveform/lanes';
  import { bandBetween, frequencyUnder } from '../../waveform/select-gesture';
  import { clamp } from '../../waveform/viewport';

  interface Props {
    tab: Tab;
    area: HTMLElement;
    band: FrequencyBand;
    lanes: readonly Lane[];
    left: number;
    right: number;
  }

  const { tab, area, band, lanes, left, right }: Props = $props();
  const [low, high] = $derived([band.lowHz, band.highHz].map((hz) => clamp(positionOf(axisOf(tab), hz), 0, 1)));

  function grab(event: PointerEvent, lane: Lane, otherHz: number): void {
    if (event.button !== 0) return;
    event.stopPropagation();
    followDrag(event, area, {
      move: (_, y) => tab.selectBand(bandBetween(frequencyUnder(tab, lane, y), otherHz) ?? band),
    });
  }
</script>

{#each lanes as lane, index (index)}
  <div
    class="box"
    aria-hidden="true"
    style:top="{lane.top + (1 - high) * lane.height}px"
    style:height="{(high - low) * lane.height}px"
    style:left="{left}px"
    style:width="{right - left + 1}px"
  >
    <div
      class="edge"
      aria-hidden="true"
      style:top="-5px"
      onpointerdown={(event) => grab(event, lane, band.lowHz)}
    ></div>
    <div
      class="edge"
      aria-hidden="true"
      style:bottom="-5px"
      onpointerdown={(event) => grab(event, lane, band.highHz)}
    ></div>
  </div>
{/each}

<style>
  .box {
    position: absolute;
    border: 1px solid var(--on-spectrum);
    box-shadow: 0 0 0 1px var(--backdrop);
    pointer-events: none;
  }

  .edge {
    position: absolute;
    width: 100%;
    height: 8px;
    cursor: ns-resize;
    pointer-events: auto;
  }
</style>
