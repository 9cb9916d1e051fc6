<!-- Names a marker of the running take. Each letter is stored as it is typed, so a take that ends meanwhile has them. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { MAX_MARKER_NAME_LENGTH } from '../../../src-main/api/calls/recording-calls';
  import { recorder } from '../../capture/recorder.svelte';

  const { index }: { index: number } = $props();
  const firstLabel = untrack(() => recorder.markers[index]?.label ?? '');

  function takeKeyboard(input: HTMLInputElement): void {
    input.focus();
    input.select();
  }

  function press({ key, isComposing }: KeyboardEvent): void {
    if (isComposing || (key !== 'Enter' && key !== 'Escape')) return;
    if (key === 'Escape') void recorder.nameMarker(index, firstLabel);
    recorder.namingIndex = null;
  }
</script>

<input
  type="text"
  aria-label="Marker name"
  maxlength={MAX_MARKER_NAME_LENGTH}
  value={firstLabel}
  oninput={({ currentTarget }) => recorder.nameMarker(index, currentTarget.value.trim() || firstLabel)}
  onkeydown={press}
  onblur={() => queueMicrotask(() => (recorder.namingIndex = null))}
  {@attach takeKeyboard}
/>

<style>
  input {
    flex: 0 1 220px;
    min-width: 120px;
  }
</style>
