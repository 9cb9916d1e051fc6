<!-- Each lane's name, which selects its channel, with its solo and mute buttons. -->
<script lang="ts">
  import Headphones from '@lucide/svelte/icons/headphones';
  import VolumeOff from '@lucide/svelte/icons/volume-x';
  import type { Tab } from '../../state/tab.svelte';
  import type { ChannelSpan } from '../../waveform/lanes';

  const { tab, span, height }: { tab: Tab; span: ChannelSpan; height: number } = $props();
  const { listening } = $derived(tab);
  const names = $derived(tab.view.channelNames.slice(span.firstChannel, span.firstChannel + span.channelCount));
  const hidden = $derived(tab.view.channelCount - span.channelCount);

  /** A click selects only this channel, or all again. With Ctrl or Shift, or by a key, it adds or removes the channel. */
  function choose(event: MouseEvent, channel: number): void {
    const chosen = tab.channels ?? [];
    const adds = event.ctrlKey || event.metaKey || event.shiftKey || event.detail === 0;
    const others = chosen.filter((other) => other !== channel);
    if (adds) tab.selectChannels(chosen.includes(channel) ? others : [...others, channel]);
    else tab.selectChannels(chosen.includes(channel) && others.length === 0 ? null : [channel]);
    if (tab.channels && !tab.hasSelection) tab.selectBetween(0, tab.view.frameCount);
  }

  const keep = (event: Event): void => event.stopPropagation();
</script>

{#if tab.view.channelCount > 1}
  <ul aria-label="Channels" style:height="{height}px" onpointerdown={keep} ondblclick={keep}>
    {#each names as name, index (index)}
      {@const channel = span.firstChannel + index}
      <li>
        <div class="chip">
          <button
            class="ellipsis name"
            dir="auto"
            title="Select only this channel. Ctrl+click adds it."
            aria-label="Select {name}"
            aria-pressed={!!tab.channels?.includes(channel)}
            onclick={(event) => choose(event, channel)}
          >
            {name}
          </button><button
            title="Solo"
            aria-label="Solo {name}"
            aria-pressed={listening.soloed.includes(channel)}
            onclick={() => listening.toggleSolo([channel])}
          >
            <Headphones size={12} aria-hidden="true" />
          </button><button
            class="mute"
            title="Mute"
            aria-label="Mute {name}"
            aria-pressed={listening.muted.includes(channel)}
            onclick={() => listening.toggleMute([channel])}
          >
            <VolumeOff size={12} aria-hidden="true" />
          </button>
        </div>
      </li>
    {/each}
  </ul>
{:else if tab.view.hasTrackNames}
  <ul aria-label="Channels">
    <li><div class="chip"><span class="ellipsis name" dir="auto">{names[0]}</span></div></li>
  </ul>
{/if}
{#if hidden > 0}
  <label class="row" onpointerdowncapture={keep}>
    Channels {span.firstChannel + 1}–{span.firstChannel + span.channelCount} of {tab.view.channelCount}
    <input
      type="range"
      min="0"
      max={hidden}
      value={span.firstChannel}
      oninput={(event) => (tab.firstChannel = event.currentTarget.valueAsNumber)}
    />
  </label>
{/if}

<style>
  ul {
    position: absolute;
    top: 0;
    left: 0;
    display: flex;
    flex-direction: column;
    pointer-events: none;
  }

  li {
    flex: 1;
    min-height: 0;
    padding: 5px 0 0 22px;
  }

  .chip,
  label {
    border: 1px solid var(--border);
    border-radius: 4px;
    background: var(--surface);
    color: var(--text-muted);
    font-size: 11px;
    font-weight: 600;
  }

  .chip {
    display: flex;
    width: fit-content;
    line-height: 18px;
  }

  button {
    display: grid;
    place-items: center;
    min-width: 20px;
    border-radius: 3px;
    pointer-events: auto;
  }

  .name {
    display: block;
    max-width: 200px;
    padding: 0 6px;
  }

  button:hover {
    background: var(--hover);
    color: var(--text);
  }

  button[aria-pressed='true'] {
    background: var(--accent);
    color: var(--on-accent);
  }

  .name[aria-pressed='true'] {
    background: var(--selection-edge);
    color: var(--lane);
  }

  .mute[aria-pressed='true'] {
    background: var(--warning);
    color: var(--lane);
  }

  label {
    position: absolute;
    right: 12px;
    bottom: 8px;
    padding: 4px 8px;
    cursor: default;
    font-variant-numeric: tabular-nums;
  }
</style>
