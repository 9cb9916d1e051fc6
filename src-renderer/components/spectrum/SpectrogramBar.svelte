<!-- Under the spectrogram: what is at the pointer, what can be done with a box, and how the picture is made. -->
<script lang="ts">
  import Settings from '@lucide/svelte/icons/settings-2';
  import { frequencyAt } from '../../../src-main/api/spectrogram';
  import { commands } from '../../commands/commands.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import { frameUnder } from '../../waveform/drag';
  import { axisOf } from '../../waveform/frequency-zoom';
  import type { Spectrum } from '../../waveform/picture';
  import IconButton from '../controls/IconButton.svelte';
  import Popover from '../controls/Popover.svelte';
  import { bandLabel, hertzLabel, noteLabel, volumeLabel } from '../labels';
  import BandFields from './BandFields.svelte';
  import { readingAt, strongestAt, type SpectrumPlace, type SpectrumReading } from './spectrogram-reading';
  import SpectrogramSettings from './SpectrogramSettings.svelte';

  const BOX_COMMANDS = [
    { id: 'turnDownBox', label: 'Turn Down' },
    { id: 'healBox', label: 'Heal' },
  ] as const;

  const { tab, picture, pointer }: { tab: Tab; picture: Spectrum | null; pointer: SpectrumPlace | null } = $props();

  function textOf({ hz, levelDb }: SpectrumReading): string {
    return [hertzLabel(hz), noteLabel(hz), levelDb !== null && volumeLabel(Math.round(levelDb))]
      .filter(Boolean)
      .join(' · ');
  }

  /** With no pointer over it, the spectrogram is read at the cursor or in the middle of the selection. */
  const readOut = $derived.by(() => {
    if (!picture) return '';
    if (pointer) {
      const frame = frameUnder(tab, pointer.x);
      return `${tab.time(frame)} · ${textOf(readingAt(picture, frame, pointer.lane, frequencyAt(axisOf(tab), pointer.position)))}`;
    }
    const frame = Math.floor((tab.selection.start + tab.selection.end) / 2);
    const strongest = strongestAt(picture, frame);
    return strongest ? `Strongest at ${tab.time(frame)}: ${textOf(strongest)}` : '';
  });
</script>

<div class="bar row" role="group" aria-label="Spectrogram">
  <output class="ellipsis numeric muted" aria-label="Read-out" aria-live="off">{readOut}</output>
  {#if picture && picture.refined < 1}
    <progress
      value={picture.refined}
      aria-label="Refining the spectrogram"
      title="Short sounds may be missing until this ends"
    ></progress>
  {/if}
  <Popover label="Box" focusesField>
    {#snippet button(attributes)}
      <button class="button numeric" title={commands.tip('selectBand')} disabled={!tab.hasSelection} {...attributes}>
        {tab.band ? bandLabel(tab.band) : 'Box…'}
      </button>
    {/snippet}
    <BandFields
      band={tab.band}
      sampleRate={tab.view.sampleRate}
      noneLabel="Select Every Frequency"
      onchange={(band) => tab.selectBand(band)}
    />
  </Popover>
  {#each BOX_COMMANDS as { id, label } (id)}
    <button
      class="button"
      title={tab.band ? commands.tip(id) : 'Drag a box around a sound first'}
      disabled={!commands.isAvailable(id)}
      onclick={() => commands.run(id)}
    >
      {label}
    </button>
  {/each}
  <Popover label="Spectrogram settings">
    {#snippet button(attributes)}<IconButton icon={Settings} label="Spectrogram settings" {...attributes} />{/snippet}
    <SpectrogramSettings {tab} />
  </Popover>
</div>

<style>
  .bar {
    --control-height: 24px;
    flex: none;
    flex-wrap: wrap;
    justify-content: flex-end;
    gap: 4px 6px;
    padding: 4px 6px 4px 12px;
    border-top: 1px solid var(--border);
    font-size: 12px;
  }

  .bar :global(.popover) {
    --control-height: 28px;
  }

  output {
    flex: 1 1 0;
  }

  progress {
    width: 70px;
  }

  .button {
    padding: 0 9px;
  }
</style>
