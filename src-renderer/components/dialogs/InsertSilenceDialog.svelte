<script lang="ts">
  import { untrack } from 'svelte';
  import { formatTime } from '../../../src-main/api/time/time';
  import { elapsedFormat, parseLength } from '../../../src-main/api/time/time-display';
  import { dialogs } from '../../state/dialogs.svelte';
  import { notices } from '../../state/notices.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import Field from '../controls/Field.svelte';

  const MOST_HOURS = 100;

  const { tab }: { tab: Tab } = $props();
  const { sampleRate } = $derived(tab.view);
  let text = $state(untrack(() => formatTime(sampleRate, sampleRate, elapsedFormat(tab.display.format))));

  const parsed = $derived.by(() => {
    const time = parseLength(text, tab.display);
    if ('problem' in time || (time.frames > 0 && time.frames <= MOST_HOURS * 3600 * sampleRate)) return time;
    return { problem: `Enter a length from one frame to ${MOST_HOURS} hours.` };
  });
  const problem = $derived('problem' in parsed ? parsed.problem : undefined);

  function insert(): void {
    if ('problem' in parsed) return;
    tab.edit({ kind: 'insertSilence', frameCount: parsed.frames }).catch(notices.report);
    dialogs.close();
  }
</script>

<Dialog title="Insert Silence" action="Insert" width={400} labelWidth={52} onaction={insert} onclose={dialogs.close}>
  <Field label="Length" hint="It goes in at {tab.time(tab.selection.start)}." {problem}>
    {#snippet children(id, noteId)}
      <input {id} type="text" bind:value={text} aria-invalid={!!problem} aria-describedby={noteId} />
    {/snippet}
  </Field>
</Dialog>
