<script lang="ts">
  import type { StatsView } from '../../../src-main/api/document-views';
  import { commands } from '../../commands/commands.svelte';
  import { call } from '../../state/bridge';
  import { Latest } from '../../state/latest.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { isFloat } from '../../waveform/paint-wave';
  import { levelLabel } from '../labels';
  import DeliveryCheck from './DeliveryCheck.svelte';
  import Section from './Section.svelte';

  /** Up to this many samples are measured unasked: about ten minutes of stereo. */
  const QUICK_SAMPLES = 60_000_000;
  const MOST_CHANNELS = 64;

  const { tab }: { tab: Tab } = $props();

  const selection = $derived(tab.hasSelection ? tab.selection : { start: 0, end: tab.view.frameCount });
  const subject = $derived(JSON.stringify([selection, tab.view.audioRevision]));
  const measurable = $derived(selection.end > selection.start && !tab.view.stale);
  const quick = $derived((selection.end - selection.start) * tab.view.channelCount <= QUICK_SAMPLES);
  let asked = $state({ subject: '', count: 0 });

  const latest = new Latest(
    () =>
      measurable && (quick || asked.subject === subject)
        ? { id: tab.id, selection, subject, count: asked.count }
        : null,
    ({ id, selection }) => call('getStats', { id, selection }),
  );
  const current = $derived(latest.answer?.request.subject === subject);
  /** The last figures stay up, dimmed, while a quick measurement replaces them. */
  const stats = $derived(measurable && (current || (quick && latest.loading)) ? latest.result : undefined);
  const clipped = $derived(stats?.channels.reduce((sum, channel) => sum + channel.clippedSamples, 0) ?? 0);

  const percent = (fraction: number): string => `${Number((fraction * 100).toFixed(3))} %`.replace('-', '−');
  const worstOffset = ({ channels }: StatsView): number =>
    channels.reduce((worst, { dcOffset }) => (Math.abs(dcOffset) > Math.abs(worst) ? dcOffset : worst), 0);
</script>

<p class="subject row">
  <strong>{tab.hasSelection ? 'Selection' : 'Whole file'}{tab.channels ? ', all channels' : ''}</strong>
  <span class="muted numeric">{tab.duration(selection.end - selection.start)}</span>
</p>
{#if stats}
  <div class:old={!current} aria-busy={!current}>
    <Section title="Loudness">
      <dl class="facts">
        <dt>Integrated</dt>
        <dd>{levelLabel(stats.integratedLufs, 'LUFS')}</dd>
        <dt>Range</dt>
        <dd>{levelLabel(stats.rangeLu, 'LU')}</dd>
      </dl>
    </Section>
    <Section title="Levels">
      <dl class="facts">
        <dt>Peak</dt>
        <dd>{levelLabel(stats.peakDb, 'dBFS')}</dd>
        <dt>True peak</dt>
        <dd class:problem={(stats.truePeakDb ?? 0) > 0}>{levelLabel(stats.truePeakDb, 'dBTP')}</dd>
        <dt>RMS</dt>
        <dd>{levelLabel(stats.rmsDb, 'dBFS')}</dd>
        <dt title="The RMS level of the quietest half second">Noise floor</dt>
        <dd>{levelLabel(stats.noiseFloorDb, 'dBFS')}</dd>
        <dt>DC offset</dt>
        <dd>{percent(worstOffset(stats))}</dd>
        <dt>{isFloat(tab.view) ? 'At or over full scale' : 'Clipped samples'}</dt>
        <dd class:problem={clipped > 0}>{clipped.toLocaleString('en')}</dd>
      </dl>
      {#if clipped > 0}
        <button class="button" title={commands.tip('nextClipping')} onclick={() => commands.run('nextClipping')}>
          Go to Next Clipping
        </button>
      {/if}
    </Section>
    <Section title="Check"><DeliveryCheck checks={stats.checks} /></Section>
    {#if stats.channels.length > 1}
      <Section title="By channel">
        <table class="numeric">
          <thead>
            <tr class="muted">
              <th><span class="visually-hidden">Channel</span></th>
              {#each ['Peak', 'True', 'RMS', 'Clipped'] as name (name)}<th>{name}</th>{/each}
            </tr>
          </thead>
          <tbody>
            {#each stats.channels.slice(0, MOST_CHANNELS) as { peakDb, truePeakDb, rmsDb, clippedSamples }, index (index)}
              <tr>
                <th scope="row" class="muted">{tab.view.channelNames[index]}</th>
                {#each [peakDb, truePeakDb, rmsDb] as level, column (column)}<td>{levelLabel(level, '')}</td>{/each}
                <td>{clippedSamples.toLocaleString('en')}</td>
              </tr>
            {/each}
          </tbody>
        </table>
      </Section>
    {/if}
  </div>
{:else if measurable}
  <div class="start stack">
    <p class="muted">Levels, noise floor, clipping and loudness, and a check against the rules for delivery.</p>
    <button class="button" disabled={latest.loading} onclick={() => (asked = { subject, count: asked.count + 1 })}>
      {latest.loading ? 'Measuring…' : 'Measure'}
    </button>
  </div>
{/if}

<style>
  .subject {
    justify-content: space-between;
    padding: 10px 12px;
    border-bottom: 1px solid var(--border);
  }

  strong {
    font-weight: 600;
  }

  .old {
    opacity: 0.6;
    transition: opacity 0s 0.2s;
  }

  .start {
    padding: 12px;
  }

  table {
    border-collapse: collapse;
    text-align: right;
  }

  th,
  td {
    padding: 2px 0;
    font-weight: 400;
  }

  th[scope='row'] {
    text-align: left;
  }
</style>
