<script lang="ts">
  import type { Splitting } from '../../../src-main/api/calls/document-calls';
  import type { ExportFormat } from '../../../src-main/api/document-views';
  import { CallError, call } from '../../state/bridge';
  import { Latest } from '../../state/latest.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import Field from '../controls/Field.svelte';
  import { countLabel } from '../labels';

  const MOST_SHOWN = 200;

  interface Props {
    tab: Tab;
    format: ExportFormat;
    template: string;
    /** At the regions, unless given. Null while what the user has typed makes no sense. */
    splitting?: Splitting | null;
  }

  let { tab, format, template = $bindable(), splitting }: Props = $props();

  const preview = new Latest(
    () => ({ id: tab.id, template, format, splitting }),
    async ({ splitting, ...request }): Promise<{ names: string[]; problem?: string }> =>
      splitting === null
        ? { names: [] }
        : call('previewRegionNames', { ...request, splitting }).then(
            (names) => ({ names }),
            (error) => (error instanceof CallError ? { names: [], problem: error.message } : Promise.reject(error)),
          ),
  );
  const { names, problem } = $derived(preview.result ?? { names: [] });
</script>

<Field label="Names" hint={'Fields: {name} {n} {label} {start} {end}'} {problem}>
  {#snippet children(id, noteId)}
    <input {id} type="text" maxlength="512" bind:value={template} aria-invalid={!!problem} aria-describedby={noteId} />
  {/snippet}
</Field>
<h3 class="caption">{countLabel(names.length, 'file')}</h3>
<!-- svelte-ignore a11y_no_noninteractive_tabindex (It scrolls, so the keyboard must reach it.) -->
<ul class="name-list" tabindex="0" aria-label="File names">
  {#each names.slice(0, MOST_SHOWN) as name (name)}<li class="ellipsis"><bdi>{name}</bdi></li>{/each}
  {#if names.length > MOST_SHOWN}<li class="muted">and {names.length - MOST_SHOWN} more</li>{/if}
</ul>

<style>
  ul {
    margin-top: -6px;
  }
</style>
