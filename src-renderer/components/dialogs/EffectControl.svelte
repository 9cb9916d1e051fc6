<script lang="ts">
  import type { EffectParameter } from '../../../src-main/api/effect-description';
  import NumberField from '../controls/NumberField.svelte';
  import SelectField from '../controls/SelectField.svelte';

  let { parameter, value = $bindable() }: { parameter: EffectParameter; value: number | string } = $props();
</script>

{#if parameter.kind === 'choice'}
  <SelectField
    label={parameter.label}
    value={String(value)}
    choices={parameter.choices}
    onchange={(next) => (value = next)}
  />
{:else}
  {@const { label, unit, min, max, step, logarithmic, presets } = parameter}
  <NumberField
    {label}
    {unit}
    {min}
    {max}
    {step}
    value={Number(value)}
    slider={logarithmic ? 'logarithmic' : 'linear'}
    onchange={(next) => (value = next)}
  />
  {#if presets}
    <div role="group" aria-label="{label} presets">
      {#each presets as preset (preset.value)}
        <button
          type="button"
          class="button"
          aria-pressed={value === preset.value}
          onclick={() => (value = preset.value)}
        >
          {preset.label}
        </button>
      {/each}
    </div>
  {/if}
{/if}

<style>
  div {
    display: flex;
    flex-wrap: wrap;
    gap: 6px;
    margin: -4px 0 4px calc(var(--label-width, 132px) + 12px);
  }

  .button {
    height: 24px;
    padding: 0 8px;
    font-size: 12px;
  }
</style>
