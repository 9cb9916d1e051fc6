// The first editor takes twice as long to build as a later one: its code is not yet compiled, its fonts are not measured,
// and no canvas is set up. An empty window does all that ahead of need, on a stand-in that nobody sees.
import { flushSync, mount, unmount, type Component } from 'svelte';
import type { DocumentView } from '../../src-main/api/document-views';
import { recorder } from '../capture/recorder.svelte';
import { Output } from '../playback/output';
import { preferences } from '../state/preferences.svelte';
import { Tab } from '../state/tab.svelte';
import { tabs } from '../state/tabs.svelte';
import { paintDue } from '../waveform/paint-queue';
import Editor from './editor/Editor.svelte';
import SidePanel from './panels/SidePanel.svelte';
import SelectionFields from './SelectionFields.svelte';

/** A file that was named at launch arrives within this time, and should not wait behind a rehearsal. */
const START_AFTER_MS = 200;

const STAND_IN: DocumentView = {
  id: '',
  name: '',
  path: null,
  dirty: false,
  readOnly: false,
  disk: 'unchanged',
  stale: false,
  loss: null,
  hasUncertainAudio: false,
  busy: false,
  frameCount: 48_000,
  sampleRate: 48_000,
  channelCount: 2,
  channelNames: ['L', 'R'],
  container: 'RIFF',
  encodingLabel: '',
  encoding: 's24',
  clipLevels: { low: -1, high: 1 },
  warnings: [],
  audioRevision: 0,
  peaksRevision: 0,
  markersRevision: 0,
  infoRevision: 0,
  historyRevision: 0,
  markerCount: 0,
  historyIndex: 0,
  historyLength: 0,
};

/** It comes and goes within one task, so it is never painted or spoken, and asks the main process for nothing. */
function rehearseView(view: Component<{ tab: Tab }>): void {
  const stage = document.createElement('div');
  stage.inert = true;
  Object.assign(stage.style, { position: 'fixed', inset: '0', display: 'flex', flexDirection: 'column' });
  document.body.append(stage);
  try {
    const mounted = mount(view, { target: stage, props: { tab: new Tab(STAND_IN, () => undefined) } });
    flushSync();
    stage.getBoundingClientRect();
    paintDue();
    void unmount(mounted);
  } finally {
    stage.remove();
  }
}

/** A chosen device may not be plugged in yet, so only the default one is opened early. */
function prepareOutput(): void {
  if (!preferences.values.outputDeviceId) Output.prepare(STAND_IN.sampleRate);
}

/** Each step is a task of its own, so that a key or a file waits for one at most. */
export function rehearseWhenIdle(): void {
  const views = [Editor, SidePanel, SelectionFields];
  const steps = [...views.map((view) => () => rehearseView(view)), prepareOutput];
  const next = (): void => {
    if (tabs.list.length > 0 || recorder.phase !== 'idle') return;
    steps.shift()?.();
    if (steps.length > 0) requestIdleCallback(next);
  };
  setTimeout(() => requestIdleCallback(next), START_AFTER_MS);
}
