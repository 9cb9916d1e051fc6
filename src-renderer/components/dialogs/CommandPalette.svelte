<script lang="ts">
  import { computeCommandScore } from 'bits-ui';
  import { tick } from 'svelte';
  import type { CommandId } from '../../../src-main/api/commands';
  import { commands } from '../../commands/commands.svelte';
  import { dialogs } from '../../state/dialogs.svelte';
  import Dialog from '../controls/Dialog.svelte';

  const id = $props.id();
  let query = $state('');

  const matches = $derived(
    commands.all
      .filter((command) => command.id !== 'palette' && commands.isAvailable(command.id))
      .map((command) => ({ command, score: computeCommandScore(command.label, query.trim(), [command.group]) }))
      .filter(({ score }) => score > 0.01)
      .sort((a, b) => b.score - a.score)
      .map(({ command }) => command),
  );
  let chosen = $derived(Math.min(0, matches.length - 1));

  $effect(() => document.getElementById(`${id}-${chosen}`)?.scrollIntoView({ block: 'nearest' }));

  async function run(command: CommandId): Promise<void> {
    dialogs.close();
    await tick();
    commands.run(command);
  }

  function press(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step && event.key !== 'Enter') return;
    event.preventDefault();
    if (chosen < 0) return;
    if (step) chosen = (chosen + step + matches.length) % matches.length;
    else void run(matches[chosen].id);
  }
</script>

<Dialog title="Commands" width={520} onclose={dialogs.close}>
  <input
    type="text"
    role="combobox"
    placeholder="Type a command"
    aria-label="Command"
    aria-expanded={chosen >= 0}
    aria-controls={id}
    aria-activedescendant={chosen >= 0 ? `${id}-${chosen}` : undefined}
    bind:value={query}
    onkeydown={press}
  />
  <div class="results">
    <div {id} class="list" role="listbox" aria-label="Commands" tabindex="-1" hidden={chosen < 0}>
      {#each matches as command, index (command.id)}
        <button
          id="{id}-{index}"
          type="button"
          class="row"
          role="option"
          tabindex="-1"
          aria-selected={index === chosen}
          onpointermove={() => (chosen = index)}
          onclick={() => run(command.id)}
        >
          <span class="ellipsis">{command.label}</span>
          <span class="group muted">{command.group}</span>
          {#if command.keys.length > 0}<kbd>{commands.keyLabel(command.id)}</kbd>{/if}
        </button>
      {/each}
    </div>
    {#if chosen < 0}<p class="muted" role="status">No command that can run now matches that.</p>{/if}
  </div>
</Dialog>

<style>
  input {
    flex: none;
    height: 34px;
    font-size: 14px;
  }

  .results {
    height: 320px;
    min-height: 64px;
    margin: 0 -8px -8px;
  }

  .list {
    height: 100%;
    overflow-y: auto;
  }

  button {
    width: 100%;
    height: 32px;
    padding: 0 10px;
    border-radius: var(--radius);
    text-align: left;
  }

  button[aria-selected='true'] {
    background: var(--accent-soft);
  }

  .group {
    flex: 1;
    font-size: 12px;
  }

  p {
    padding: 24px;
    text-align: center;
  }
</style>
