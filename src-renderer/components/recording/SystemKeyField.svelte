<!-- Chooses a key that works while another program has the keyboard. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { chordLabel, chordsOf } from '../../../src-main/api/chords';
  import { preferences } from '../../state/preferences.svelte';
  import { shell } from '../../state/shell.svelte';
  import Field from '../controls/Field.svelte';
  import IconButton from '../controls/IconButton.svelte';

  /** Any other key could no longer be typed in any program. */
  const USABLE = /^(Ctrl|Alt)\+|(^|\+)F\d+$/;

  const { label, setting }: { label: string; setting: 'systemRecordKey' | 'systemStopKey' } = $props();
  const chord = $derived(preferences.values[setting]);
  const text = $derived(chord ? chordLabel(chord, shell.isMac) : 'None');
  let isListening = $state(false);
  let problem = $state<string>();

  function press(event: KeyboardEvent): void {
    const pressed = chordsOf(event, shell.isMac).at(0);
    if (!isListening || !pressed || pressed.endsWith('Tab')) return;
    event.preventDefault();
    if (pressed === 'Escape') return stopListening();
    if (!USABLE.test(pressed)) {
      problem = `Hold ${chordLabel('Ctrl', shell.isMac)} or ${chordLabel('Alt', shell.isMac)} too, or use a function key.`;
      return;
    }
    preferences.set({ [setting]: pressed });
    stopListening();
  }

  function stopListening(): void {
    isListening = false;
    problem = undefined;
  }
</script>

<Field {label} {problem}>
  {#snippet children(id, noteId)}
    <button
      {id}
      type="button"
      class="button"
      class:muted={!chord}
      aria-label="System-wide key for {label}: {text}"
      aria-describedby={noteId}
      aria-pressed={isListening}
      onclick={() => (isListening = true)}
      onkeydown={press}
      onblur={() => queueMicrotask(stopListening)}
    >
      {isListening ? 'Press keys…' : text}
    </button>
    <IconButton
      icon={X}
      size="small"
      label="Remove the system-wide key for {label}"
      disabled={!chord}
      onclick={() => preferences.set({ [setting]: '' })}
    />
  {/snippet}
</Field>

<style>
  button {
    min-width: 130px;
  }
</style>
