<script lang="ts">
  import Trash from '@lucide/svelte/icons/trash-2';
  import type { InfoField } from '../../../src-main/api/document-views';
  import type { FrameRange } from '../../../src-main/api/frame-range';
  import { timecodeRateLabel } from '../../../src-main/api/time/timecode';
  import { call } from '../../state/bridge';
  import { Latest } from '../../state/latest.svelte';
  import { notices } from '../../state/notices.svelte';
  import type { Tab } from '../../state/tab.svelte';
  import IconButton from '../controls/IconButton.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { channelsLabel, sizeLabel } from '../labels';
  import CoverArt from './CoverArt.svelte';
  import Section from './Section.svelte';
  import TextInput from './TextInput.svelte';

  /** Each list stops at this many rows, since a file may have thousands of chunks or loops. */
  const MOST_ROWS = 200;

  const { tab }: { tab: Tab } = $props();
  const { view } = $derived(tab);
  const disabled = $derived(view.busy || view.stale);

  const latest = new Latest(
    () => ({ id: tab.id, revision: view.infoRevision }),
    ({ id }) => call('getFileInfo', { id }),
  );
  const info = $derived(latest.result);

  const facts = $derived(
    Object.entries({
      Format: `${view.container}, ${view.encodingLabel}`,
      'Sample rate': `${view.sampleRate.toLocaleString('en')} Hz`,
      Channels: channelsLabel(view.channelCount),
      Speakers:
        view.channelCount > 2 &&
        info?.tracks
          .slice(0, MOST_ROWS)
          .map(({ hint }) => hint)
          .join(' '),
      Length: tab.duration(view.frameCount),
      Frames: view.frameCount.toLocaleString('en'),
      'Starts at': info?.startTime?.replace('T', ' '),
      Timecode: view.timecodeRate && timecodeRateLabel(view.timecodeRate),
      'Size on disk': typeof info?.byteCount === 'number' && sizeLabel(info.byteCount),
      Path: view.path,
    }).filter(([, value]) => value),
  );

  const setLoops = (loops: FrameRange[]): void => void tab.edit({ kind: 'setLoops', loops }).catch(notices.report);
</script>

{#snippet fields(kind: 'setTag' | 'setBroadcast' | 'setProduction' | 'setTrackName', list: readonly InfoField[])}
  {#each list.slice(0, MOST_ROWS) as { key, label, value, multiline, hint } (key)}
    <TextInput
      {label}
      {value}
      {multiline}
      {disabled}
      placeholder={hint}
      oncommit={(value) => tab.edit({ kind, key, value })}
    />
  {/each}
{/snippet}

{#if view.warnings.length > 0}
  <Section title="Repairs">
    <ul class="repairs stack">
      {#each view.warnings as warning, index (index)}<li class="selectable">{warning}</li>{/each}
    </ul>
  </Section>
{/if}
{#if info?.textEncoding}
  <Section title="Text encoding">
    <SelectField
      label="Read as"
      value={info.textEncoding.codePage}
      choices={info.textEncoding.choices}
      hint={info.textEncoding.isGuess ? 'A guess. Choose another if the text looks wrong.' : undefined}
      disabled={view.stale}
      onchange={(codePage) => tab.edit({ kind: 'setTextEncoding', codePage }).catch(notices.report)}
    />
  </Section>
{/if}
<Section title="Format">
  <dl class="facts">
    {#each facts as [name, value] (name)}<dt>{name}</dt>
      <dd>{value}</dd>{/each}
  </dl>
</Section>
{#if info}
  {#each info.details as { title, fields } (title)}
    <Section title={view.dirty ? `${title}, as last saved` : title}>
      <dl class="facts details">
        {#each fields.slice(0, MOST_ROWS) as [name, value], index (index)}
          <div>
            <dt>{name}</dt>
            <dd dir="auto">{value}</dd>
          </div>
        {/each}
      </dl>
    </Section>
  {/each}
  <Section title="Tags">
    {@render fields('setTag', info.tags)}
    <CoverArt {tab} cover={info.cover} {disabled} />
  </Section>
  <Section title="Scene and take (iXML)">{@render fields('setProduction', info.production)}</Section>
  <Section title="Channel names">{@render fields('setTrackName', info.tracks)}</Section>
  <Section title="Broadcast (bext)">{@render fields('setBroadcast', info.broadcast)}</Section>
  <Section title="Sampler loops">
    {#each info.loops.slice(0, MOST_ROWS) as loop, index (index)}
      <div class="row loop">
        <button class="numeric" title="Select this loop" onclick={() => tab.select(loop)}>
          {tab.time(loop.start)} – {tab.time(loop.end)}
        </button>
        <IconButton
          icon={Trash}
          label="Delete loop {index + 1}"
          {disabled}
          onclick={() => setLoops(info.loops.filter((other) => other !== loop))}
        />
      </div>
    {/each}
    <button
      class="button"
      disabled={disabled || !tab.hasSelection}
      onclick={() => setLoops([...info.loops, tab.selection])}
    >
      Add the Selection as a Loop
    </button>
  </Section>
  {#if info.chunks.length > 0}
    <Section title="Chunks">
      <ul class="chunks" aria-label="Chunks">
        {#each info.chunks.slice(0, MOST_ROWS) as { id, meaning, byteCount }, index (index)}
          <li class="row">
            <code>{id}</code>
            <span class="meaning muted">{meaning}</span>
            <span class="numeric">{sizeLabel(byteCount)}</span>
          </li>
        {/each}
        {#if info.chunks.length > MOST_ROWS}<li class="muted">and {info.chunks.length - MOST_ROWS} more</li>{/if}
      </ul>
    </Section>
  {/if}
{/if}

<style>
  .repairs {
    gap: 6px;
    padding: 8px 10px;
    border-radius: var(--radius);
    background: var(--warning-soft);
  }

  .details {
    grid-template-columns: minmax(0, 1fr);
  }

  /* A value that does not fit beside its name gets a line of its own. */
  .details div {
    display: flex;
    flex-wrap: wrap;
    justify-content: space-between;
    column-gap: 16px;
    overflow-wrap: anywhere;
  }

  .details dd {
    text-align: start;
    white-space: pre-line;
  }

  .loop {
    justify-content: space-between;
  }

  .loop > button {
    color: var(--accent);
  }

  .chunks li {
    align-items: baseline;
    padding: 2px 0;
    white-space: nowrap;
  }

  code {
    min-width: 4ch;
    font-size: 12px;
    white-space: pre;
  }

  .meaning {
    flex: 1;
    white-space: normal;
  }
</style>
