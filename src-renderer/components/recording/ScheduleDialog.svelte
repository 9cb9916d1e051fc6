<script lang="ts">
  import { recorder } from '../../capture/recorder.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import Field from '../controls/Field.svelte';
  import { spanLabel, startLabel } from './recording-labels';
  import { parseLength, parseStart, type Parsed } from './schedule-times';

  const { onclose }: { onclose: () => void } = $props();

  let startText = $state('');
  let lengthText = $state('');
  const start = $derived(parseStart(startText, new Date()));
  const length = $derived(parseLength(lengthText));

  const valueOf = (parsed: Parsed): number | undefined => ('value' in parsed ? parsed.value : undefined);
  const problemOf = (parsed: Parsed): string | undefined => ('problem' in parsed ? parsed.problem : undefined);
  const startAtMs = $derived(valueOf(start));
  const stopAfterSeconds = $derived(valueOf(length));

  function schedule(): void {
    void recorder.schedule({ startAtMs, stopAfterSeconds });
    onclose();
  }
</script>

<Dialog
  title="Timed Recording"
  action={startAtMs ? 'Schedule' : 'Record'}
  actionDisabled={recorder.isInputLocked}
  onaction={schedule}
  {onclose}
>
  <div class="stack" style:--label-width="80px">
    <Field
      label="Start at"
      hint={startAtMs ? `Starts ${startLabel(startAtMs, new Date())}.` : 'A time of day, such as 14:30.'}
      problem={problemOf(start)}
    >
      {#snippet children(id, noteId)}
        <input
          {id}
          type="text"
          placeholder="Now"
          aria-describedby={noteId}
          aria-invalid={'problem' in start}
          bind:value={startText}
        />
      {/snippet}
    </Field>
    <Field
      label="Stop after"
      hint={stopAfterSeconds ? `Records ${spanLabel(stopAfterSeconds)}.` : 'A length, such as 45:00 or 1:30:00.'}
      problem={problemOf(length)}
    >
      {#snippet children(id, noteId)}
        <input
          {id}
          type="text"
          placeholder="Until I stop it"
          aria-describedby={noteId}
          aria-invalid={'problem' in length}
          bind:value={lengthText}
        />
      {/snippet}
    </Field>
  </div>
  <p class="muted">Leave Riffle open. It keeps the computer awake, and you can go on editing until the take begins.</p>
</Dialog>
