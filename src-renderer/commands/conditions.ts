import { CONDITIONS, type Condition, type FixedCommandId } from '../../src-main/api/commands';
import { microphone } from '../capture/microphone.svelte';
import { punch } from '../capture/punch.svelte';
import { recorder } from '../capture/recorder.svelte';
import { player } from '../playback/player.svelte';
import { dialogs } from '../state/dialogs.svelte';
import { effectPanel } from '../state/effect-panel.svelte';
import { frequencyPlot } from '../state/frequency-plot.svelte';
import { guide } from '../state/guide.svelte';
import { preferences } from '../state/preferences.svelte';
import { tabs } from '../state/tabs.svelte';

/** The conditions that are true now. */
export function trueConditions(): Condition[] {
  const tab = tabs.shown;
  const view = tab?.view;
  const recording = recorder.phase !== 'idle';
  const onTake = tabs.isTakeInFront;
  const audio = !!view && view.frameCount > 0 && !view.stale;
  const savable = !!view && !view.stale && !onTake;
  const idle = !!view && !view.busy && !onTake;
  const editable = savable && idle;
  const isTrue: Record<Condition, boolean> = {
    free: dialogs.open === null,
    notRecording: !recording,
    recording,
    splittable: recorder.take?.intoDocumentId === null,
    punched: punch.canRetry,
    tabs: tabs.order.length > 1,
    document: !!tab,
    file: !!view?.path,
    audio,
    editable,
    savable,
    idle,
    selection: audio && !!tab?.hasSelection,
    channels: !!view && view.channelCount > 1,
    box: audio && !!tab?.band,
    spectrogram: !!tab && tab.mode !== 'waveform',
    clipboard: tabs.hasClipboard,
    undo: !!view && view.historyIndex > 0,
    redo: !!view && view.historyIndex < view.historyLength,
    markers: !!view && view.markerCount > 0,
    regions: !!tab?.markers.some(({ length }) => length > 0),
    running: onTake || player.tab !== null,
    transport: onTake || audio,
    repeatable: effectPanel.lastApplied !== null,
    markable: onTake || editable,
  };
  return CONDITIONS.filter((condition) => isTrue[condition]);
}

/** The toggles that are on now. */
export function checkedCommands(): string[] {
  const { values } = preferences;
  const tab = tabs.shown;
  const on: Partial<Record<FixedCommandId, boolean>> = {
    alwaysSnap: values.snapToZero,
    pause: tabs.isTakeInFront ? recorder.phase === 'paused' : player.paused,
    loop: player.looping,
    microphone: values.keepMicrophoneLive === true,
    monitoring: microphone.monitoring,
    follow: values.followPlayhead,
    skipSilences: tab?.listening.skipsSilences,
    tapeMode: tab?.listening.isTape,
    decibelScale: values.waveformScale === 'decibels',
    spectrogram: tab && tab.mode !== 'waveform',
    bothViews: tab?.mode === 'both',
    frequencyPlot: frequencyPlot.isOpen,
    logarithmic: values.spectrogramScale === 'logarithmic',
    timeClock: values.timeFormat === 'clock',
    timeSeconds: values.timeFormat === 'seconds',
    timeFrames: values.timeFormat === 'frames',
    timeTimecode: values.timeFormat === 'timecode',
    timeOfDay: values.timeFormat === 'timeOfDay',
    panel: values.panelOpen || effectPanel.kind !== null,
    guide: guide.isOpen,
  };
  return Object.entries(on).flatMap(([id, checked]) => (checked ? [id] : []));
}
