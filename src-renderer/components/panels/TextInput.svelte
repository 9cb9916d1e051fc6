<!-- Text that is taken when the field is left or Enter is pressed, and that Escape puts back. -->
<script lang="ts">
  import { CallError } from '../../state/bridge';
  import { notices } from '../../state/notices.svelte';
  import Field from '../controls/Field.svelte';
  import { focusWaveform } from '../editor/focus';

  interface Props {
    label: string;
    value: string;
    multiline?: boolean;
    placeholder?: string;
    maxlength?: number;
    disabled?: boolean;
    /** Its failure shows under the field, and the typed text stays. */
    oncommit: (value: string) => Promise<unknown>;
    /** By default, the keyboard goes back to the waveform. */
    ondone?: () => void;
  }

  const {
    label,
    value,
    multiline,
    placeholder,
    maxlength = 65536,
    disabled,
    oncommit,
    ondone = focusWaveform,
  }: Props = $props();
  type Control = HTMLInputElement | HTMLTextAreaElement;

  let draft = $state<string | null>(null);
  let problem = $state('');
  let sent: string | null = null;
  let alive = true;

  // Choosing another marker or panel takes the field away before it is left, and what was typed still counts.
  $effect(() => () => {
    alive = false;
    void commit();
  });

  async function commit(): Promise<void> {
    const text = draft;
    if (text === null || text === sent) return;
    sent = text;
    try {
      await oncommit(text);
      if (draft === text) discard();
    } catch (error) {
      if (alive && error instanceof CallError) problem = error.message;
      else notices.report(error);
    }
  }

  function discard(): void {
    draft = sent = null;
    problem = '';
  }

  async function press(event: KeyboardEvent): Promise<void> {
    if (event.isComposing) return;
    if (event.key === 'Escape') discard();
    else if (event.key === 'Enter' && !multiline) await commit();
    else return;
    if (!problem) ondone();
  }
</script>

<Field {label} {problem}>
  {#snippet children(id, noteId)}
    {@const shared = {
      id,
      value: draft ?? value,
      placeholder,
      maxlength,
      disabled,
      dir: 'auto' as const,
      'aria-invalid': problem !== '',
      'aria-describedby': noteId,
      oninput: (event: Event) => (draft = (event.currentTarget as Control).value),
      onblur: () => queueMicrotask(() => void commit()),
      onkeydown: press,
    }}
    {#if multiline}<textarea rows="2" {...shared}></textarea>{:else}<input type="text" {...shared} />{/if}
  {/snippet}
</Field>
