<!-- The presets, curve and controls of one step of the effect panel, all made from the effect's description. -->
<script lang="ts">
  import type { MeterReading } from '../../../src-main/api/calls/effect-calls';
  import type { EffectSettings } from '../../../src-main/api/effect-description';
  import { describe, effectPanel, withDefaults } from '../../state/effect-panel.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import DynamicsCurve from './DynamicsCurve.svelte';
  import { bandFields } from './equaliser-bands';
  import EqualiserCurve from './EqualiserCurve.svelte';
  import ProfileField from './ProfileField.svelte';
  import ReductionMeter from './ReductionMeter.svelte';

  const CUSTOM = -1;

  const { tab, index, reading }: { tab: Tab; index: number; reading: MeterReading | null } = $props();

  const step = $derived(effectPanel.chain.effects[index]);
  const description = $derived(describe(step.id));
  const settings = $derived(withDefaults(description, step.settings));
  const change = (changed: EffectSettings): void => effectPanel.changeSettings(index, changed);

  /** The equaliser has fields for one band at a time. */
  let chosenBand = $state(1);
  const isEqualiser = $derived(description.curve === 'equaliser');
  const fields = $derived(
    isEqualiser ? bandFields(description, settings, chosenBand, tab.view.sampleRate) : description.parameters,
  );

  /** A preset leaves a learned profile as it is. */
  const presets = $derived.by(() => {
    const parameters = description.parameters.filter(({ kind }) => kind !== 'profile');
    return [{ label: 'Default', settings: {} }, ...(description.presets ?? [])].map(({ label, settings }) => ({
      label,
      settings: withDefaults({ ...description, parameters }, settings),
    }));
  });
  const matches = (preset: EffectSettings): boolean =>
    Object.keys(preset).every((key) => preset[key] === settings[key]);
  let pickedIndex = $state(0);
  /** Two presets may have the same settings, and then the one that was picked is shown. */
  const presetIndex = $derived(
    matches(presets[pickedIndex].settings) ? pickedIndex : presets.findIndex((preset) => matches(preset.settings)),
  );
  const presetChoices = $derived([
    ...presets.map(({ label }, value) => ({ label, value })),
    ...(presetIndex === CUSTOM ? [{ label: 'Custom', value: CUSTOM }] : []),
  ]);
  /** Rises with each preset that is picked, which clears whatever was half typed in the fields. */
  let pickCount = $state(0);

  function pick(value: number): void {
    if (value === CUSTOM) return;
    [pickedIndex, pickCount] = [value, pickCount + 1];
    change(presets[value].settings);
  }
</script>

<p class="muted">{description.summary}</p>
{#if description.parameters.length > 0}
  <SelectField label="Preset" value={presetIndex} choices={presetChoices} onchange={pick} />
{/if}
{#if isEqualiser}
  <EqualiserCurve {tab} {description} {settings} bind:chosenBand onchange={change} />
{:else if description.curve === 'dynamics'}
  <DynamicsCurve effectId={step.id} {settings} inputDb={reading?.inputDb ?? null} />
{/if}
{#if description.reducesGain}<ReductionMeter reductionDb={reading?.reductionDb ?? 0} />{/if}
{#key pickCount}
  <div class="fields" role="group" aria-label={isEqualiser ? `Band ${chosenBand} settings` : 'Settings'}>
    {#each fields as parameter (parameter.key)}
      {@const { key, label } = parameter}
      {@const onchange = (value: number | string): void => change({ [key]: value })}
      {#if parameter.kind === 'choice'}
        <SelectField {label} value={String(settings[key])} choices={parameter.choices} {onchange} />
      {:else if parameter.kind === 'profile'}
        <ProfileField {tab} effectId={step.id} {label} value={String(settings[key])} {onchange} />
      {:else}
        {@const { unit, min, max, logarithmic } = parameter}
        <NumberField
          {label}
          {unit}
          {min}
          {max}
          step={parameter.step}
          value={Number(settings[key])}
          slider={logarithmic ? 'logarithmic' : 'linear'}
          {onchange}
        />
      {/if}
    {/each}
  </div>
{/key}

<style>
  .fields {
    display: grid;
    gap: inherit;
  }

  .fields:not(:has(*)) {
    display: none;
  }
</style>
