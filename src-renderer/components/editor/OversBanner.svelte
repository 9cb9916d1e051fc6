<!-- Float audio can lie above full scale and lose nothing, until it is played or converted. -->
<script lang="ts">
  import Info from '@lucide/svelte/icons/info';
  import X from '@lucide/svelte/icons/x';
  import { call } from '../../state/bridge';
  import { Latest } from '../../state/latest.svelte';
  import { notices } from '../../state/notices.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import IconButton from '../controls/IconButton.svelte';
  import { levelLabel } from '../labels';

  const MOST_CHANNELS = 64;
  const FITTED_PEAK_DB = -1;
  /** Less than this would be shown as +0.0 dB. */
  const LEAST_OVER_DB = 0.05;

  const { tab }: { tab: Tab } = $props();

  const whole = new Latest(
    () => {
      const { id, stale, frameCount, channelCount, audioRevision, peaksRevision } = tab.view;
      const columns = { firstColumn: 0, columnCount: 1, framesPerColumn: Math.min(2 ** 40, frameCount) };
      const input = {
        id,
        ...columns,
        firstChannel: 0,
        channelCount: Math.min(MOST_CHANNELS, channelCount),
        urgent: false,
      };
      return stale || frameCount === 0 ? null : { input, audioRevision, peaksRevision };
    },
    ({ input }) => call('getPeaks', input),
  );
  const peak = $derived(
    whole.result && !tab.view.stale && tab.view.frameCount > 0
      ? Math.max(...whole.result.max, ...whole.result.min.map(Math.abs))
      : 0,
  );
  const peakDb = $derived(20 * Math.log10(peak));

  function turnDown(): void {
    const { id, selection, view } = tab;
    const effects = [{ id: 'normalize', settings: { peakDb: FITTED_PEAK_DB } }];
    const request = {
      id,
      selection,
      part: { start: 0, end: view.frameCount },
      channels: null,
      effects,
      name: 'Turn Down to Fit',
    };
    tab.change(call('applyChain', request)).then(() => (tab.gain = 1), notices.report);
  }
</script>

{#if peakDb >= LEAST_OVER_DB}
  <div class="banner" role="status">
    <Info size={16} aria-hidden="true" />
    <p>
      Peaks reach +{levelLabel(peakDb, 'dBFS')}. Float audio keeps them whole, but they distort when played or
      converted.
    </p>
    <button
      class="button"
      title="Zoom out until the peaks are in view"
      onclick={() => tab.zoomVertically(1 / peak / tab.gain)}
    >
      Show Peaks
    </button>
    <button
      class="button"
      title="Lower the whole file until it peaks at −1 dBFS"
      disabled={tab.view.busy}
      onclick={turnDown}
    >
      Turn Down to Fit
    </button>
    <IconButton icon={X} label="Dismiss the note on the peaks" onclick={() => (tab.oversSeen = true)} />
  </div>
{/if}
