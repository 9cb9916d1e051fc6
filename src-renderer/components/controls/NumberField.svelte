<script lang="ts">
  import Field from './Field.svelte';
  import { parseNumber } from './parse-number';

  interface Props {
    label: string;
    value: number;
    min: number;
    max: number;
    step?: number;
    unit?: string;
    hint?: string;
    disabled?: boolean;
    slider?: 'linear' | 'logarithmic';
    /** Called with each valid value, as it is typed. */
    onchange: (value: number) => void;
  }

  const { label, value, min, max, step = 1, unit = '', hint, disabled, slider, onchange }: Props = $props();

  /** What is being typed. It shows in place of the value until the field is left. */
  let draft = $state<string | null>(null);
  const typed = $derived(draft === null ? null : parseNumber(draft, { min, max, unit }));
  const problem = $derived(typed && 'problem' in typed ? typed.problem : undefined);
  const logarithmic = $derived(slider === 'logarithmic');
  const toSlider = (number: number): number => (logarithmic ? Math.log(number) : number);

  function type(text: string): void {
    draft = text;
    if (typed && 'value' in typed) onchange(typed.value);
  }

  function settle(number: number): void {
    draft = null;
    onchange(Math.min(max, Math.max(min, Number((Math.round(number / step) * step).toFixed(6)))));
  }

  function stepByKey(event: KeyboardEvent): void {
    if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    settle(value + (event.key === 'ArrowUp' ? step : -step) * (event.shiftKey ? 10 : 1));
  }
</script>

<Field {label} {hint} {problem}>
  {#snippet children(id, noteId)}
    {#if slider}
      <!-- The keyboard has the text field, so the slider is one tab stop less. -->
      <input
        type="range"
        tabindex="-1"
        aria-label="{label} slider"
        aria-valuetext="{value} {unit}"
        min={toSlider(min)}
        max={toSlider(max)}
        step="any"
        value={toSlider(value)}
        {disabled}
        oninput={({ currentTarget: { valueAsNumber } }) =>
          settle(logarithmic ? Math.exp(valueAsNumber) : valueAsNumber)}
      />
    {/if}
    <input
      {id}
      type="text"
      class="numeric"
      inputmode="decimal"
      value={draft ?? String(value)}
      aria-invalid={problem !== undefined}
      aria-describedby="{id}-unit {noteId}"
      {disabled}
      oninput={(event) => type(event.currentTarget.value)}
      onkeydown={stepByKey}
      onblur={() => (draft = problem ? draft : null)}
    />
    <span id="{id}-unit" class="muted">{unit}</span>
  {/snippet}
</Field>

<style>
  .numeric {
    width: 72px;
    text-align: right;
  }

  span {
    min-width: 34px;
  }
</style>
