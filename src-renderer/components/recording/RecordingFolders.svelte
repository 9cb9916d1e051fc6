<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { call } from '../../state/bridge';
  import { notices } from '../../state/notices.svelte';
  import { shell } from '../../state/shell.svelte';
  import Field from '../controls/Field.svelte';
  import IconButton from '../controls/IconButton.svelte';

  function ask(name: 'chooseRecordingsFolder' | 'chooseSecondFolder' | 'clearSecondFolder'): void {
    call(name, {}).catch(notices.report);
  }
</script>

<Field label="Folder">
  {#snippet children(id)}
    <input {id} type="text" readonly value={shell.recordingsFolder} />
    <button type="button" class="button" onclick={() => ask('chooseRecordingsFolder')}>Choose…</button>
  {/snippet}
</Field>
<Field label="Second copy">
  {#snippet children(id)}
    <input
      {id}
      type="text"
      readonly
      placeholder="None. Choose a folder on another drive"
      value={shell.secondFolder ?? ''}
    />
    {#if shell.secondFolder}
      <IconButton icon={X} size="small" label="Make no second copy" onclick={() => ask('clearSecondFolder')} />
    {/if}
    <button
      type="button"
      class="button"
      aria-label="Choose a folder for the copy…"
      onclick={() => ask('chooseSecondFolder')}
    >
      Choose…
    </button>
  {/snippet}
</Field>
