import type { Panel, Preferences } from '../../src-main/api/preferences';
import { microphoneSwitch } from '../capture/microphone-switch.svelte';
import { punch } from '../capture/punch.svelte';
import { recorder } from '../capture/recorder.svelte';
import { focusWaveform } from '../components/editor/focus';
import { player } from '../playback/player.svelte';
import { call } from '../state/bridge';
import { dialogs } from '../state/dialogs.svelte';
import { effectPanel } from '../state/effect-panel.svelte';
import { guide } from '../state/guide.svelte';
import { announce } from '../state/notices.svelte';
import { preferences } from '../state/preferences.svelte';
import { tabs } from '../state/tabs.svelte';
import { addMarker } from './marker-actions';

const set = (changes: Partial<Preferences>) => (): void => preferences.set(changes);
const flip = (key: 'snapToZero' | 'followPlayhead') => (): void => preferences.set({ [key]: !preferences.values[key] });

/** Also hands the keyboard to the panel, once it is drawn. */
const showPanel = (panel: Panel) => (): void => {
  effectPanel.close();
  preferences.set({ panel, panelOpen: true });
  setTimeout(() => document.querySelector<HTMLElement>('aside [role=tab][aria-selected=true]')?.focus());
};

function playStop(): unknown {
  if (tabs.isTakeInFront) return recorder.stop();
  if (player.paused) return player.togglePause();
  if (player.tab) return player.stop();
  return tabs.shown && player.play(tabs.shown);
}

/** The commands that need no document. */
export const appActions = {
  open: () => call('openWithDialog', {}),
  openRaw: () => call('openRawWithDialog', {}),
  joinFiles: () => call('joinFiles', { asChannels: false }),
  joinChannels: () => call('joinFiles', { asChannels: true }),
  batch: () => dialogs.show({ kind: 'batch' }),
  clearRecent: () => call('clearRecent', {}),
  showRecordings: () => call('showRecordings', {}),
  preferences: () => dialogs.show({ kind: 'preferences' }),
  pasteAsNew: () => call('pasteAsNew', {}),
  alwaysSnap: flip('snapToZero'),

  record() {
    player.stop();
    return recorder.start();
  },
  punchAgain: () => punch.retry(),
  splitTake: () => recorder.split(),
  stopRecording: () => recorder.stop(),
  schedule: () => dialogs.show({ kind: 'schedule' }),
  playStop,
  pause: () => (tabs.isTakeInFront ? recorder.togglePause() : player.togglePause()),
  loop() {
    player.toggleLoop();
    announce(player.looping ? 'Loop on' : 'Loop off');
  },
  microphone: () => preferences.set({ keepMicrophoneLive: preferences.values.keepMicrophoneLive ? null : true }),
  monitoring: () => microphoneSwitch.toggleMonitoring(),
  addMarker: () => (tabs.isTakeInFront ? recorder.addMarker() : tabs.shown && addMarker(tabs.shown)),
  addNamedMarker: () => (tabs.isTakeInFront ? recorder.addMarker(true) : tabs.shown && addMarker(tabs.shown, true)),

  follow: flip('followPlayhead'),
  logarithmic: () =>
    preferences.set({ spectrogramScale: preferences.values.spectrogramScale === 'linear' ? 'logarithmic' : 'linear' }),
  timeClock: set({ timeFormat: 'clock' }),
  timeSeconds: set({ timeFormat: 'seconds' }),
  timeFrames: set({ timeFormat: 'frames' }),
  timeTimecode: set({ timeFormat: 'timecode' }),
  timeOfDay: set({ timeFormat: 'timeOfDay' }),
  panel() {
    preferences.set({ panelOpen: !preferences.values.panelOpen && effectPanel.kind === null });
    effectPanel.close();
  },
  showMarkers: showPanel('markers'),
  showInfo: showPanel('info'),
  showHistory: showPanel('history'),
  showAnalysis: showPanel('analysis'),
  nextTab: () => tabs.step(1),
  previousTab: () => tabs.step(-1),
  palette: () => dialogs.show({ kind: 'palette' }),

  guide() {
    guide.isOpen = !guide.isOpen;
    if (!guide.isOpen) focusWaveform();
  },
  shortcuts: () => dialogs.show({ kind: 'shortcuts' }),
  registerDesktop: () => call('registerDesktop', {}),
  showLog: () => call('showLog', {}),
  about: () => dialogs.show({ kind: 'about' }),
} satisfies Record<string, () => unknown>;
