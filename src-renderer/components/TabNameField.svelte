<!-- The field that lies over a tab while its file is renamed. ARIA allows no control inside the tab itself. -->
<script lang="ts">
  import { call } from '../state/bridge';
  import { announce, notices } from '../state/notices.svelte';
  import type { Tab } from '../state/tab.svelte';
  import { focusWaveform } from './editor/focus';

  const LEAST_WIDTH = 260;

  const { tab, over }: { tab: Tab; over: Element } = $props();
  const { left, width } = $derived(over.getBoundingClientRect());
  let isRefused = $state(false);
  let isBusy = false;

  /** Selects the name without its extension. */
  function takeKeyboard(input: HTMLInputElement): void {
    input.focus();
    input.setSelectionRange(0, input.value.replace(/\.[^.]*$/, '').length);
  }

  /** A name that is refused stays in the field to be corrected, unless the keyboard has left it. */
  async function rename(input: HTMLInputElement): Promise<void> {
    if (isBusy || !tab.isRenaming) return;
    isBusy = true;
    try {
      if (input.value !== tab.view.name && !isRefused) {
        await call('renameFile', { id: tab.id, name: input.value });
        announce(`Renamed to ${tab.view.name}`);
      }
    } catch (error) {
      isRefused = true;
      notices.report(error);
    }
    isBusy = false;
    if (!isRefused || document.activeElement !== input) finish(input);
  }

  function finish(input: HTMLInputElement): void {
    tab.isRenaming = false;
    if (document.activeElement === input) focusWaveform();
  }

  function press(event: KeyboardEvent & { currentTarget: HTMLInputElement }): void {
    if (event.isComposing) return;
    if (event.key === 'Escape') finish(event.currentTarget);
    if (event.key !== 'Enter') return;
    isRefused = false;
    void rename(event.currentTarget);
  }
</script>

<input
  type="text"
  aria-label="File name"
  aria-invalid={isRefused}
  maxlength="255"
  value={tab.view.name}
  style:left="min({left + 3}px, 100% - {Math.max(LEAST_WIDTH, width)}px)"
  style:width="{Math.max(LEAST_WIDTH, width) - 6}px"
  oninput={() => (isRefused = false)}
  onkeydown={press}
  onblur={({ currentTarget }) => queueMicrotask(() => rename(currentTarget))}
  {@attach takeKeyboard}
/>

<style>
  input {
    position: absolute;
    z-index: 1;
    top: 3px;
    padding-left: 10px;
  }
</style>
