<script lang="ts">
  import Circle from '@lucide/svelte/icons/circle';
  import Pause from '@lucide/svelte/icons/pause';
  import Play from '@lucide/svelte/icons/play';
  import Repeat from '@lucide/svelte/icons/repeat';
  import Square from '@lucide/svelte/icons/square';
  import { formatLength, FROM_MIDNIGHT } from '../../src-main/api/time/time-display';
  import { recorder } from '../capture/recorder.svelte';
  import { commands } from '../commands/commands.svelte';
  import { player } from '../playback/player.svelte';
  import { preferences } from '../state/preferences.svelte';
  import { tabs } from '../state/tabs.svelte';
  import CommandButton from './CommandButton.svelte';
  import IconButton from './controls/IconButton.svelte';
  import ListeningPopover from './listening/ListeningPopover.svelte';

  const recording = $derived(recorder.phase !== 'idle');
  const onTake = $derived(tabs.isTakeInFront);
  /** The button and the clock turn red only once sound flows. */
  const starting = $derived(recorder.phase === 'starting');
  const playing = $derived(player.tab !== null && !player.paused);
  const paused = $derived(commands.checked.includes('pause'));
  const time = $derived.by(() => {
    const tab = tabs.shown;
    if (tab) return tab.time(player.tab === tab ? player.frame : tab.selection.start);
    const frameCount = recorder.take ? recorder.elapsedFrames : 0;
    const { values, timecodeRate } = preferences;
    const { sampleRate } = recorder;
    return formatLength(frameCount, {
      format: values.timeFormat,
      sampleRate,
      frameCount,
      clocks: FROM_MIDNIGHT,
      timecodeRate,
    });
  });

  function play(): void {
    if (playing && player.tab) player.play(player.tab);
    else commands.run('playStop');
  }

  const stop = (): unknown => (onTake ? recorder.stop() : player.stop());
</script>

<div class="buttons" role="group" aria-label="Transport">
  <span class="record" class:starting class:recording={recording && !starting}>
    <IconButton
      icon={Circle}
      size="large"
      filled
      label="Record"
      title={commands.tip(recording ? 'stopRecording' : 'record')}
      onclick={() => commands.run(recording ? 'stopRecording' : 'record')}
    />
  </span>
  <span class="plain" class:playing>
    <IconButton
      icon={Play}
      size="large"
      filled
      label="Play"
      title={commands.tip('playStop', 'Play')}
      disabled={onTake || !commands.isAvailable('playStop')}
      onclick={play}
    />
  </span>
  <span class="plain">
    <IconButton
      icon={Pause}
      size="large"
      filled
      label="Pause"
      title={commands.tip('pause')}
      pressed={paused}
      disabled={!commands.isAvailable('pause')}
      onclick={() => commands.run('pause')}
    />
  </span>
  <span class="plain">
    <IconButton
      icon={Square}
      size="large"
      filled
      label="Stop"
      title={commands.tip('playStop', 'Stop')}
      disabled={!commands.trueConditions.includes('running')}
      onclick={stop}
    />
  </span>
  <CommandButton command="loop" icon={Repeat} size="large" />
  {#each tabs.shown ? [tabs.shown] : [] as tab (tab)}<ListeningPopover {tab} />{/each}
</div>
<div
  class="time numeric"
  class:recording={onTake && !starting}
  class:muted={!tabs.shown && !recording}
  role="timer"
  aria-label="Position"
>
  {time}
</div>

<style>
  .buttons {
    display: flex;
    flex: none;
    gap: 2px;
  }

  span {
    display: flex;
    border-radius: var(--radius);
  }

  .record {
    --icon-color: var(--record);
  }

  .record.starting {
    background: var(--record-soft);
  }

  .record.recording {
    --icon-color: var(--on-record);
    background: var(--record);
  }

  .plain {
    --icon-color: var(--text);
  }

  .playing {
    --icon-color: var(--accent);
    background: var(--accent-soft);
  }

  .time {
    flex: none;
    min-width: 6.6em;
    font-size: 26px;
    font-weight: 500;
    letter-spacing: -0.01em;
  }

  .time.recording {
    color: var(--record);
  }

  @media (max-width: 700px) {
    .time {
      font-size: 20px;
    }
  }
</style>
