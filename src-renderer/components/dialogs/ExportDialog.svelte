<script lang="ts">
  import { untrack } from 'svelte';
  import type { ExportFormat } from '../../../src-main/api/document-views';
  import { call } from '../../state/bridge';
  import { dialogs } from '../../state/dialogs.svelte';
  import { notices } from '../../state/notices.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { choicesOf } from '../labels';
  import RegionNames from './RegionNames.svelte';

  const FORMATS: Record<ExportFormat, string> = { wav: 'WAV', flac: 'FLAC', mp3: 'MP3', opus: 'Ogg Opus' };
  const HINTS: Record<ExportFormat, string> = {
    wav: 'The same format and metadata as this file.',
    flac: 'Smaller, with nothing lost.',
    mp3: 'Small, and plays everywhere.',
    opus: 'The smallest for its quality.',
  };
  const BITRATES = { mp3: [64, 96, 128, 160, 192, 256, 320], opus: [24, 32, 48, 64, 96, 128, 160, 192, 256] };

  const { tab, regions }: { tab: Tab; regions: boolean } = $props();
  const { values } = preferences;

  let format = $state<ExportFormat>(untrack(() => regions) ? 'wav' : values.exportFormat);
  const hasPart = untrack(() => tab.hasSelection && tab.selection.end - tab.selection.start < tab.view.frameCount);
  let part = $state(hasPart ? 'selection' : 'whole');
  let template = $state(values.regionTemplate);
  const bitrateKey = $derived(format === 'opus' ? 'opusBitrateKbps' : 'mp3BitrateKbps');

  const parts = $derived([
    { value: 'selection', label: `The selection (${tab.time(tab.selection.end - tab.selection.start)})` },
    { value: 'whole', label: `The whole file (${tab.time(tab.view.frameCount)})` },
  ]);

  function start(): void {
    const { id } = tab;
    const options = { format, bitrateKbps: values[bitrateKey] };
    const selection = part === 'selection' ? tab.selection : { start: 0, end: 0 };
    preferences.set(regions ? { regionTemplate: template } : { exportFormat: format });
    const done = regions
      ? call('exportRegions', { id, template, options })
      : call('exportAudio', { id, selection, options });
    done.catch(notices.report);
    dialogs.close();
  }
</script>

<Dialog
  title={regions ? 'Export Regions' : 'Export'}
  action="Export…"
  width={regions ? 520 : 420}
  onaction={start}
  onclose={dialogs.close}
  labelWidth={64}
>
  <SelectField
    label="Format"
    value={format}
    choices={choicesOf(FORMATS)}
    hint={HINTS[format]}
    onchange={(next) => (format = next)}
  />
  {#if format === 'mp3' || format === 'opus'}
    <SelectField
      label="Bit rate"
      value={values[bitrateKey]}
      choices={BITRATES[format].map((value) => ({ value, label: `${value} kbit/s` }))}
      onchange={(value) => preferences.set({ [bitrateKey]: value })}
    />
  {/if}
  {#if regions}
    <RegionNames {tab} {format} bind:template />
  {:else if hasPart}
    <SelectField label="Audio" value={part} choices={parts} onchange={(next) => (part = next)} />
  {/if}
</Dialog>
