<!-- A bar, not a dialog, so that the waveform can be zoomed and played while the settings are tried. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { nextNumber } from '../../commands/marker-actions';
  import { call } from '../../state/bridge';
  import { dialogs } from '../../state/dialogs.svelte';
  import { Latest } from '../../state/latest.svelte';
  import { announce, notices } from '../../state/notices.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { countLabel } from '../labels';
  import SilenceFields from '../SilenceFields.svelte';
  import { focusWaveform } from './focus';

  const { tab }: { tab: Tab } = $props();
  let form: HTMLFormElement;

  const search = new Latest(
    () => ({ id: tab.id, options: preferences.silenceOptions, revision: tab.view.audioRevision }),
    ({ id, options }) => call('findSounds', { id, options }),
  );
  const found = $derived(search.result ?? []);
  const ready = $derived(!search.loading && found.length > 0 && !tab.view.busy);

  $effect(() => {
    tab.found = found;
  });
  onMount(() => form.querySelector<HTMLElement>('input[type=text]')?.focus());

  function close(): void {
    tab.found = null;
    focusWaveform();
  }

  /** Escape closes the bar before it would clear the selection. */
  function closeOnEscape(event: KeyboardEvent): void {
    if (event.key !== 'Escape' || dialogs.open) return;
    event.preventDefault();
    close();
  }

  async function apply(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (!ready || form.querySelector('[aria-invalid=true]')) return;
    const first = nextNumber(tab, 'Region');
    const markers = found.map(({ start, end }, index) => ({
      start,
      length: end - start,
      label: `Region ${first + index}`,
    }));
    const { markerId } = await tab.edit({ kind: 'addMarkers', markers });
    const added = tab.markers.find(({ id }) => id === markerId);
    if (added) tab.chooseMarker(added);
    announce(`Added ${countLabel(markers.length, 'region')}`);
    preferences.set({ panel: 'markers' });
    close();
  }
</script>

<svelte:window onkeydowncapture={closeOnEscape} />

<form bind:this={form} aria-label="Find regions by silence" onsubmit={(event) => apply(event).catch(notices.report)}>
  <SilenceFields compact />
  <div class="row actions">
    <span class="muted" role="status">
      {search.loading ? 'Searching…' : `${countLabel(found.length, 'region')} found`}
    </span>
    <button type="button" class="button" onclick={close}>Cancel</button>
    <button class="button primary" disabled={!ready}>Add Regions</button>
  </div>
</form>

<style>
  form {
    --label-width: auto;
    display: flex;
    flex-wrap: wrap;
    align-items: flex-start;
    gap: 6px 4px;
    padding: 8px 12px;
    border-bottom: 1px solid var(--border);
    background: var(--window);
  }

  .actions {
    margin-left: auto;
  }
</style>
