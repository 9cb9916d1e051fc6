<script lang="ts">
  import { untrack } from 'svelte';
  import { STATED_RATES } from '../../../src-main/api/document-views';
  import { formatTime } from '../../../src-main/api/time/time';
  import { dialogs } from '../../state/dialogs.svelte';
  import { notices } from '../../state/notices.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { rateLabel } from '../labels';

  const FACTORS = [2, 4, 8, 10, 16, 20];
  /** Audio at a higher rate than this may hold ultrasound, so ten times slower is offered first. */
  const HIGHEST_MUSIC_RATE = 96_000;

  const { tab }: { tab: Tab } = $props();
  const { sampleRate: oldRate, frameCount } = untrack(() => tab.view);
  const [min, max] = STATED_RATES;
  const slower = FACTORS.map((factor) => oldRate / factor).reverse();
  const offered = [...slower, oldRate, ...FACTORS.map((factor) => oldRate * factor)].filter(
    (rate) => Number.isInteger(rate) && rate >= min && rate <= max,
  );

  let sampleRate = $state(oldRate > HIGHEST_MUSIC_RATE && offered.includes(oldRate / 10) ? oldRate / 10 : oldRate);
  const rates = $derived([...new Set([...offered, sampleRate])].sort((a, b) => a - b));

  function speedLabel(rate: number): string {
    if (rate === oldRate) return 'As it is';
    const factor = Number(Math.max(rate / oldRate, oldRate / rate).toPrecision(5));
    return `${factor} times ${rate < oldRate ? 'slower' : 'faster'}`;
  }

  function change(): void {
    tab.edit({ kind: 'changeStatedRate', sampleRate }).catch(notices.report);
    dialogs.close();
  }
</script>

<Dialog
  title="Change Stated Rate"
  action="Change"
  actionDisabled={sampleRate === oldRate}
  onaction={change}
  onclose={dialogs.close}
>
  <p class="muted">
    Plays the whole file slower and lower, or faster and higher, and changes no sample. Use it to hear bat calls, or to
    correct a wrong rate.
  </p>
  <SelectField
    label="Speed"
    value={sampleRate}
    choices={rates.map((value) => ({ value, label: speedLabel(value) }))}
    onchange={(value) => (sampleRate = value)}
  />
  <NumberField
    label="Sample rate"
    unit="Hz"
    value={sampleRate}
    {min}
    {max}
    hint="It is {rateLabel(oldRate)} now. The new length is {formatTime(frameCount, sampleRate, 'clock')}."
    onchange={(value) => (sampleRate = Math.round(value))}
  />
</Dialog>
