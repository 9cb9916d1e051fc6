<!-- How the tab is heard. Its button names whatever is not as usual, so that nobody edits by a sound that misleads. -->
<script lang="ts">
  import Volume from '@lucide/svelte/icons/volume-2';
  import { commands } from '../../commands/commands.svelte';
  import { VOLUMES_DB } from '../../playback/listening.svelte';
  import { player } from '../../playback/player.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import Checkbox from '../controls/Checkbox.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import Popover from '../controls/Popover.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { levelLabel, volumeLabel } from '../labels';

  const { tab }: { tab: Tab } = $props();
  const { listening } = $derived(tab);
  const { peakDb, truePeakDb, shortTermLufs } = $derived(player.readings);
  const summary = $derived(
    [
      listening.speed !== 1 && `${listening.speed}×${listening.isTape ? ' tape' : ''}`,
      listening.volumeDb !== 0 && volumeLabel(listening.volumeDb),
      listening.skipsSilences && 'Skip',
    ]
      .filter(Boolean)
      .join(' · '),
  );
  const isTooLoud = $derived(
    player.tab === tab && listening.volumeDb > 0 && (peakDb ?? -Infinity) + listening.volumeDb > 0,
  );
</script>

<Popover label="Listening">
  {#snippet button(attributes)}
    <button
      type="button"
      class="row numeric"
      class:changed={summary}
      class:loud={isTooLoud}
      aria-label="Listening{summary && `: ${summary}`}"
      title={commands.tip('listening')}
      {...attributes}
    >
      <Volume size={17} aria-hidden="true" />{#if summary}<span>{summary}</span>{/if}
    </button>
  {/snippet}
  <SelectField
    label="Speed"
    value={listening.speed}
    choices={listening.speeds.map((value) => ({ value, label: value === 1 ? 'Normal' : `${value} times` }))}
    onchange={(speed) => (listening.speed = speed)}
  />
  <Checkbox
    label="Tape mode"
    hint="The pitch follows, down to a tenth."
    checked={listening.isTape}
    onchange={(isTape) => listening.setTape(isTape)}
  />
  <Checkbox label="Skip silences" checked={listening.skipsSilences} onchange={(on) => (listening.skipsSilences = on)} />
  <hr />
  <NumberField
    label="Volume"
    unit="dB"
    min={VOLUMES_DB[0]}
    max={VOLUMES_DB[1]}
    slider="linear"
    hint={isTooLoud ? 'The loudest parts distort.' : 'It never changes the file.'}
    value={listening.volumeDb}
    onchange={(volumeDb) => listening.setVolume(volumeDb)}
  />
  <hr />
  <h2 class="caption">Last played</h2>
  <dl class="facts">
    <dt>Peak</dt>
    <dd>{levelLabel(peakDb, 'dBFS')}</dd>
    <dt>True peak</dt>
    <dd>{levelLabel(truePeakDb, 'dBTP')}</dd>
    <dt>Short-term loudness</dt>
    <dd>{levelLabel(shortTermLufs, 'LUFS')}</dd>
  </dl>
</Popover>

<style>
  button {
    justify-content: center;
    gap: 5px;
    min-width: 38px;
    height: 34px;
    padding: 0 9px;
    border-radius: var(--radius);
    outline-offset: -2px;
    color: var(--text-muted);
    font-size: 12px;
    font-weight: 600;
    white-space: nowrap;
  }

  button:hover {
    background: var(--hover);
    color: var(--text);
  }

  button.changed {
    background: var(--accent-soft);
    color: var(--accent);
  }

  button.loud {
    background: var(--warning-soft);
    color: var(--warning);
  }

  h2 {
    margin-bottom: -4px;
  }

  :global([aria-label='Listening'] input.numeric) {
    width: 48px;
  }
</style>
