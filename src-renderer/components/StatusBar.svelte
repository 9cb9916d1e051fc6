<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { call } from '../state/bridge';
  import { notices } from '../state/notices.svelte';
  import { tabs } from '../state/tabs.svelte';
  import IconButton from './controls/IconButton.svelte';
  import { channelsLabel, channelsText, rateLabel } from './labels';
  import SelectionFields from './SelectionFields.svelte';

  /** Work that ends sooner than this would only flicker. */
  const JOB_DELAY_MS = 250;

  const shown = $derived(tabs.shown ? [tabs.shown] : []);
  const job = $derived(tabs.jobs.find(({ documentId }) => documentId === tabs.shown?.id) ?? tabs.jobs.at(0));
  const working = $derived(job !== undefined);
  let slow = $state(false);

  $effect(() => {
    slow = false;
    if (!working) return;
    const timer = setTimeout(() => (slow = true), JOB_DELAY_MS);
    return () => clearTimeout(timer);
  });
</script>

{#if tabs.shown || slow}
  <footer>
    {#each shown as tab (tab)}
      <SelectionFields {tab} />
      {#if tab.channels}
        <button
          class="button channels"
          title="Edits change only these channels. Click to select all again."
          aria-pressed="true"
          onclick={() => tab.selectChannels(null)}
        >
          <span class="ellipsis">Only {channelsText(tab.channels, tab.view.channelNames)}</span><X
            size={12}
            aria-hidden="true"
          />
        </button>
      {/if}
    {/each}
    <div class="state row">
      {#if job && slow}
        {@const jobId = job.id}
        <span class="ellipsis">{job.label}{tabs.jobs.length > 1 ? ` and ${tabs.jobs.length - 1} more` : ''}</span>
        <progress value={job.fraction} aria-label={job.label}></progress>
        <IconButton icon={X} label="Cancel" onclick={() => call('cancelJob', { jobId }).catch(notices.report)} />
      {:else if tabs.shown}
        {@const { sampleRate, encodingLabel, channelCount, frameCount, readOnly } = tabs.shown.view}
        <span class="ellipsis muted numeric">
          {[rateLabel(sampleRate), encodingLabel, channelsLabel(channelCount), tabs.shown.duration(frameCount)].join(
            ' · ',
          )}
          {readOnly ? ' · Read-only' : ''}
        </span>
      {/if}
    </div>
  </footer>
{/if}

<style>
  footer {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0 16px;
    padding: 6px 12px;
    border-top: 1px solid var(--border);
    background: var(--surface);
    font-size: 12.5px;
  }

  .channels {
    max-width: 180px;
    height: 24px;
    padding: 0 8px;
  }

  .state {
    flex: 1 1 100px;
    justify-content: flex-end;
    min-width: 0;
    height: var(--control-height);
  }

  progress {
    flex: 0 1 160px;
    min-width: 50px;
  }
</style>
