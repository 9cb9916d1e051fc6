<script lang="ts">
  import { untrack } from 'svelte';
  import type { Splitting } from '../../../src-main/api/calls/document-calls';
  import type { ExportFormat } from '../../../src-main/api/document-views';
  import { call } from '../../state/bridge';
  import { dialogs } from '../../state/dialogs.svelte';
  import { notices } from '../../state/notices.svelte';
  import { preferences } from '../../state/preferences.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { bitrateChoices, channelsText, choicesOf, FORMAT_LABELS } from '../labels';
  import RegionNames from './RegionNames.svelte';
  import SplitChoice from './SplitChoice.svelte';

  const HINTS: Record<ExportFormat, string> = {
    wav: 'The same format and metadata as this file.',
    flac: 'Smaller, with nothing lost.',
    mp3: 'Small, and plays everywhere.',
    opus: 'The smallest for its quality.',
  };

  const TITLES = { exportAudio: 'Export', exportRegions: 'Export Regions', splitFile: 'Split into Files' };

  const { tab, kind }: { tab: Tab; kind: keyof typeof TITLES } = $props();
  const { values } = preferences;
  const isMany = untrack(() => kind !== 'exportAudio');

  let format = $state<ExportFormat>(isMany ? 'wav' : values.exportFormat);
  const partFrames = untrack(() => tab.selection.end - tab.selection.start || tab.view.frameCount);
  const hasPart = untrack(() => partFrames < tab.view.frameCount || tab.channels !== null);
  let part = $state(hasPart ? 'selection' : 'whole');
  let template = $state(values.regionTemplate);
  let splitting = $state.raw<Splitting | null>();
  const bitrateKey = $derived(format === 'opus' ? 'opusBitrateKbps' : 'mp3BitrateKbps');

  const parts = $derived([
    {
      value: 'selection',
      label: `The selection (${tab.duration(partFrames)}${tab.channels ? `, only ${channelsText(tab.channels, tab.view.channelNames)}` : ''})`,
    },
    { value: 'whole', label: `The whole file (${tab.duration(tab.view.frameCount)})` },
  ]);

  function start(): void {
    const { id } = tab;
    const options = { format, bitrateKbps: values[bitrateKey], chapters: values.exportChapters };
    const selection = part === 'selection' ? tab.selection : { start: 0, end: 0 };
    preferences.set(isMany ? { regionTemplate: template } : { exportFormat: format });
    const done = isMany
      ? call('exportRegions', { id, template, options, splitting: splitting ?? undefined })
      : call('exportAudio', { id, selection, channels: part === 'selection' ? tab.channels : null, options });
    done.catch(notices.report);
    dialogs.close();
  }
</script>

<Dialog
  title={TITLES[kind]}
  action="Export…"
  actionDisabled={splitting === null}
  width={isMany ? 520 : 420}
  onaction={start}
  onclose={dialogs.close}
  labelWidth={64}
>
  {#if kind === 'splitFile'}<SplitChoice {tab} onchange={(next) => (splitting = next)} />{/if}
  <SelectField
    label="Format"
    value={format}
    choices={choicesOf(FORMAT_LABELS)}
    hint={HINTS[format]}
    onchange={(next) => (format = next)}
  />
  {#if format === 'mp3' || format === 'opus'}
    <SelectField
      label="Bit rate"
      value={values[bitrateKey]}
      choices={bitrateChoices(format)}
      onchange={(value) => preferences.set({ [bitrateKey]: value })}
    />
  {/if}
  {#if format !== 'wav' && tab.view.markerCount > 0}
    <div class="option">
      <Checkbox
        label="Make chapters of the markers"
        checked={values.exportChapters}
        onchange={(exportChapters) => preferences.set({ exportChapters })}
      />
    </div>
  {/if}
  {#if isMany}
    <RegionNames {tab} {format} {splitting} bind:template />
  {:else if hasPart}
    <SelectField label="Audio" value={part} choices={parts} onchange={(next) => (part = next)} />
  {/if}
</Dialog>

<style>
  .option {
    margin-left: calc(var(--label-width) + 12px);
  }
</style>
