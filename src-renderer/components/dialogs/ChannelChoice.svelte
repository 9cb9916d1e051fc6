<script lang="ts">
  import Checkbox from '../controls/Checkbox.svelte';

  /** `chosen` stays in rising order. */
  let { label, names, chosen = $bindable() }: { label: string; names: readonly string[]; chosen: number[] } = $props();

  function set(channel: number, on: boolean): void {
    chosen = [...names.keys()].filter((index) => (index === channel ? on : chosen.includes(index)));
  }
</script>

<div class="choice" role="group" aria-label={label}>
  <span>{label}</span>
  <div class="boxes">
    {#each names as name, channel (channel)}
      <Checkbox label={name} checked={chosen.includes(channel)} onchange={(on) => set(channel, on)} />
    {/each}
  </div>
</div>

<style>
  .choice {
    display: grid;
    grid-template-columns: var(--label-width, 132px) minmax(0, 1fr);
    gap: 12px;
  }

  .boxes {
    display: flex;
    flex-wrap: wrap;
    gap: 8px 18px;
  }
</style>
