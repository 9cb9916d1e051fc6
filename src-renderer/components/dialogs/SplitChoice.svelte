<script lang="ts">
  import { untrack } from 'svelte';
  import type { Splitting } from '../../../src-main/api/calls/document-calls';
  import { formatTime } from '../../../src-main/api/time/time';
  import { parseLength } from '../../../src-main/api/time/time-display';
  import type { Tab } from '../../state/tab.svelte';
  import Field from '../controls/Field.svelte';
  import SelectField from '../controls/SelectField.svelte';

  /** The suggested length is the longest of these, in seconds, that gives at least two parts. */
  const ROUND_LENGTHS = [3600, 600, 60, 10, 1];

  const { tab, onchange }: { tab: Tab; onchange: (splitting: Splitting | null) => void } = $props();
  const { frameCount, sampleRate, channelCount } = untrack(() => tab.view);
  const suggested = ROUND_LENGTHS.find((seconds) => seconds * sampleRate < frameCount) ?? 1;
  const ways = [
    { value: 'length', label: 'Into parts of one length' },
    { value: 'channels', label: 'Into one file for each channel' },
  ];

  let way = $state(channelCount > 2 ? 'channels' : 'length');
  let text = $state(formatTime(suggested, 1, 'clock'));
  const length = $derived.by(() => {
    const parsed = parseLength(text, tab.display);
    return 'frames' in parsed && parsed.frames === 0 ? { problem: 'Each part must hold some audio.' } : parsed;
  });
  const problem = $derived('problem' in length ? length.problem : '');

  $effect(() => onchange(way === 'channels' ? 'channels' : 'frames' in length ? { partFrames: length.frames } : null));
</script>

{#if channelCount > 1}
  <SelectField label="Split" value={way} choices={ways} onchange={(next) => (way = next)} />
{/if}
{#if way === 'length'}
  <Field label="Every" hint="The last part has what is left." {problem}>
    {#snippet children(id, noteId)}
      <input {id} type="text" class="numeric" bind:value={text} aria-invalid={!!problem} aria-describedby={noteId} />
    {/snippet}
  </Field>
{/if}
