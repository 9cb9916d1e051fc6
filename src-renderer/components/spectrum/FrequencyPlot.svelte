<!-- The average spectrum of the selection, under the waveform. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { MAX_PLOTTED_CHANNELS } from '../../../src-main/api/calls/document-calls';
  import type { FrequencyPlotView } from '../../../src-main/api/document-views';
  import { frequencyAt, positionOf } from '../../../src-main/api/spectrogram';
  import { call } from '../../state/bridge';
  import { frequencyPlot } from '../../state/frequency-plot.svelte';
  import { Latest } from '../../state/latest.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { xIn } from '../../waveform/drag';
  import { wholeAxis } from '../../waveform/frequency-zoom';
  import { frequencyMarks } from '../../waveform/ticks';
  import { clamp } from '../../waveform/viewport';
  import IconButton from '../controls/IconButton.svelte';
  import { focusWaveform } from '../editor/focus';
  import { decibelText, lineThrough } from '../effects/plot';
  import Plot from '../effects/Plot.svelte';
  import { hertzLabel, levelLabel, noteLabel } from '../labels';
  import { curveOf, levelsAt, loudestOf, nextPeak, peakBetween } from './plot-reading';

  const RANGE_DB = 140;
  const ROW_DB = 20;
  /** The pointer takes the highest peak within this many pixels. */
  const SNAP_PIXELS = 4;

  const { tab }: { tab: Tab } = $props();
  const id = $props.id();
  let width = $state(600);

  const latest = new Latest(
    () => {
      const { selection, selectedChannels, view } = tab;
      const input = {
        id: tab.id,
        selection: tab.hasSelection ? selection : { start: 0, end: 0 },
        channels: selectedChannels.slice(0, MAX_PLOTTED_CHANNELS),
      };
      return view.stale || view.frameCount === 0 ? null : { input, revision: view.audioRevision };
    },
    ({ input }) => call('getFrequencyPlot', input),
  );
  const plot = $derived(tab.view.stale || tab.view.frameCount === 0 ? undefined : latest.result);
  const names = $derived(
    latest.answer?.request.input.channels.map((channel) =>
      tab.view.channelCount > 1 ? tab.view.channelNames[channel] : '',
    ) ?? [],
  );
  const { held } = $derived(frequencyPlot);
  const axis = $derived(wholeAxis(tab.view.sampleRate));
  const loudest = $derived(plot && loudestOf(plot));
  const topDb = $derived(
    ROW_DB * Math.ceil((loudest?.reduce((top, level) => Math.max(top, level - 0.1), 0) ?? 0) / ROW_DB),
  );
  const subject = $derived(
    tab.hasSelection ? `${tab.time(tab.selection.start)} to ${tab.time(tab.selection.end)}` : 'Whole file',
  );

  /** The frequency that is read out. Until the user moves it, it is that of the highest peak. */
  let chosenHz = $state<number | null>(null);
  const hz = $derived(clamp(chosenHz ?? peakNear(0.5, 0.5), axis.lowHz, axis.highHz));
  const levels = $derived(
    (plot ? levelsAt(plot, hz) : []).map((level, lane) => `${names[lane] ?? ''} ${levelLabel(level, 'dB')}`.trim()),
  );
  const heldLevels = $derived(held ? levelsAt(held.plot, hz).map((level) => levelLabel(level, 'dB')) : []);
  const heldText = $derived(heldLevels.length > 0 ? `Held ${heldLevels.join(', ')}` : '');
  const place = $derived([hertzLabel(hz, 1), noteLabel(hz)].filter(Boolean).join(' · '));

  function peakNear(position: number, reach: number): number {
    const [fromHz, toHz] = [position - reach, position + reach].map((at) => frequencyAt(axis, clamp(at, 0, 1)));
    return plot && loudest ? peakBetween(loudest, plot.binHz, fromHz, toHz) : fromHz;
  }

  function pathsOf({ levelsDb, binHz }: FrequencyPlotView): string[] {
    const count = Math.max(2, Math.round(width));
    return levelsDb.map((levels) =>
      lineThrough(
        curveOf(levels, binHz, axis, count).map((level, step) => [
          (100 * step) / (count - 1),
          (100 * (topDb - level)) / RANGE_DB,
        ]),
      ),
    );
  }

  function press(event: KeyboardEvent): void {
    const steps: Record<string, 1 | -1> = {
      ArrowLeft: -1,
      ArrowDown: -1,
      PageDown: -1,
      ArrowRight: 1,
      ArrowUp: 1,
      PageUp: 1,
    };
    const direction = steps[event.key];
    const jumps = event.shiftKey || event.key.startsWith('Page');
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === 'Escape') focusWaveform();
    else if (event.key === 'Home' || event.key === 'End') chosenHz = event.key === 'Home' ? axis.lowHz : axis.highHz;
    else if (!direction || !plot || !loudest) return;
    else if (jumps) chosenHz = nextPeak(loudest, plot.binHz, hz, direction) ?? hz;
    else chosenHz = frequencyAt(axis, positionOf(axis, hz) + direction / 200);
    event.preventDefault();
  }

  function toggleHeld(): void {
    frequencyPlot.held = held || !plot ? null : { plot, label: `${tab.view.name}, ${subject}` };
  }

  function close(): void {
    frequencyPlot.isOpen = false;
    focusWaveform();
  }
</script>

<section aria-label="Frequency plot" aria-busy={latest.loading}>
  <div class="heading row numeric">
    <p class="reading row">
      {#if plot}
        <strong>{place}</strong>
        {#each levels as level, lane (lane)}<span class="level" style:--curve="var(--curve-{lane})">
            {level}
          </span>{/each}
        {#if heldText}<span class="level held" title={held?.label}>{heldText}</span>{/if}
      {/if}
    </p>
    <span
      class="muted subject"
      title={plot?.isSampled ? 'The audio is long, so evenly spread parts of it stand for the whole.' : undefined}
    >
      {tab.hasSelection ? 'Selection' : 'Whole file'}{plot?.isSampled ? ', sampled' : ''}
    </span>
    <button
      class="button"
      title="Keep these curves, to compare others with them"
      aria-pressed={!!held}
      disabled={!plot && !held}
      onclick={toggleHeld}
    >
      Hold
    </button>
    <IconButton icon={X} label="Close the frequency plot" onclick={close} />
  </div>
  <Plot
    label="Level by frequency"
    height="clamp(48px, 21vh, 260px)"
    columns={frequencyMarks(width, axis, 56).map(({ y, label }) => ({ at: 100 * (1 - y), label }))}
    rows={Array.from({ length: RANGE_DB / ROW_DB }, (_, row) => ({
      at: (100 * row * ROW_DB) / RANGE_DB,
      label: decibelText(topDb - row * ROW_DB, true),
    }))}
  >
    {#snippet behind()}
      {#each held ? pathsOf(held.plot) : [] as d, lane (lane)}<path class="held" {d} />{/each}
      {#each plot ? pathsOf(plot) : [] as d, lane (lane)}<path {d} style:--curve="var(--curve-{lane})" />{/each}
    {/snippet}
    <span {id} hidden>The arrow keys move along the frequencies. With Shift, they go from peak to peak.</span>
    <div
      class="pointer"
      role="slider"
      tabindex="0"
      aria-label="Frequency"
      aria-describedby={id}
      aria-valuemin={axis.lowHz}
      aria-valuemax={axis.highHz}
      aria-valuenow={Number(hz.toFixed(1))}
      aria-valuetext={[place, ...levels, heldText].filter(Boolean).join(', ')}
      bind:clientWidth={width}
      onpointermove={(event) => (chosenHz = peakNear(xIn(event.currentTarget, event) / width, SNAP_PIXELS / width))}
      onpointerleave={() => (chosenHz = null)}
      onkeydown={press}
    >
      {#if plot}<div class="line" style:left="{100 * positionOf(axis, hz)}%"></div>{/if}
    </div>
  </Plot>
</section>

<style>
  section {
    --control-height: 24px;
    --scale-width: var(--gutter);
    flex: none;
    padding: 4px 6px 2px 0;
    border-top: 1px solid var(--border);
    font-size: 12px;
  }

  .heading {
    gap: 6px;
    padding: 0 0 3px 12px;
  }

  .reading {
    flex: 1;
    flex-wrap: wrap;
    gap: 0 12px;
    min-width: 0;
    overflow: hidden;
    white-space: nowrap;
  }

  strong {
    min-width: 142px;
    font-weight: 600;
  }

  .subject {
    white-space: nowrap;
  }

  .level::before {
    display: inline-block;
    width: 10px;
    margin-right: 5px;
    border-top: 3px solid var(--curve);
    vertical-align: middle;
    content: '';
  }

  path {
    stroke: var(--curve);
    stroke-linejoin: round;
    stroke-width: 1.25;
  }

  .held {
    --curve: var(--text-disabled);
  }

  .pointer {
    position: absolute;
    border-radius: 4px;
    cursor: crosshair;
    inset: 0;
  }

  .line {
    position: absolute;
    height: 100%;
    border-left: 1px dashed var(--text-muted);
    pointer-events: none;
  }
</style>
