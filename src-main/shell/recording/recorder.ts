import { app, BrowserWindow, powerMonitor, powerSaveBlocker } from 'electron';
import type { Handlers } from '../../api/call';
import type { inputCalls } from '../../api/calls/input-calls';
import type { recordingCalls } from '../../api/calls/recording-calls';
import type { Emit } from '../../api/ipc';
import { errorMessage } from '../../core/error';
import { createDisk } from '../../recording/disk/disk-io';
import { Recorder, type RecorderHost } from '../../recording/recorder';
import { nextTakeName } from '../../recording/disk/take-name';
import type { Workspace } from '../../workspace/workspace';
import { Inputs } from './inputs';
import type { SettingsStore } from '../settings';
import { systemKeys } from './system-keys';

export interface Recording {
  readonly handlers: Handlers<typeof recordingCalls & typeof inputCalls>;
  readonly inputs: Inputs;
  readonly recorder: Recorder;
}

interface RecordingHost extends Pick<RecorderHost, 'dataFolder' | 'recordingsFolder' | 'notify' | 'logError'> {
  readonly emit: Emit;
  readonly settings: SettingsStore;
  readonly workspace: Workspace;
}

function sleepBlocker(): (blocked: boolean) => void {
  let id: number | undefined;
  return (blocked) => {
    if (id !== undefined) powerSaveBlocker.stop(id);
    id = blocked ? powerSaveBlocker.start('prevent-app-suspension') : undefined;
  };
}

function stopOnSleepOrShutdown(recorder: Recorder): void {
  powerMonitor.on('suspend', () => void recorder.stop('suspend'));
  // `preventDefault` asks the system to wait. Electron's types leave the event out for Linux and macOS.
  const finishAndQuit = (event?: { preventDefault(): void }): void => {
    if (!recorder.isRecording) return;
    event?.preventDefault();
    void recorder.stop('shutdown').then(() => app.quit());
  };
  powerMonitor.on('shutdown', finishAndQuit);
  // Windows asks each window instead. After `session-end` it ends the process at once, so that is only a last chance.
  for (const window of BrowserWindow.getAllWindows()) {
    window.on('query-session-end', finishAndQuit);
    window.on('session-end', () => void recorder.stop('shutdown'));
  }
}

/** Adds to each punch the latency that the last one measured on the same devices, and keeps a new measurement. */
function correctedPunchIn({ settings, workspace }: RecordingHost): RecorderHost['punchIn'] {
  return async (id, path, range, punch) => {
    const { inputDeviceLabel, outputDeviceId, capturePath, punchLatency } = settings.values;
    const devices = JSON.stringify([inputDeviceLabel, outputDeviceId, capturePath]);
    const known = punchLatency?.devices === devices ? punchLatency.seconds : 0;
    const late = await workspace.punchIn(id, path, range, { ...punch, punchSeconds: punch.punchSeconds + known });
    if (late !== null) settings.set({ punchLatency: { devices, seconds: known + late } });
  };
}

function followSystemKeys({ settings, emit, notify }: RecordingHost, recorder: Recorder): void {
  const setKeys = systemKeys((text) => notify({ kind: 'warning', text }));
  const record = (): void => emit('systemRecordKey', null);
  const stop = (): void => void recorder.stop('user');
  const follow = (): void => {
    const { systemRecordKey, systemStopKey } = settings.values;
    const toggle = {
      chord: systemRecordKey,
      label: 'Record and Stop',
      run: () => (recorder.isRecording ? stop() : record()),
    };
    const apart = [
      { chord: systemRecordKey, label: 'Record', run: record },
      { chord: systemStopKey, label: 'Stop', run: stop },
    ];
    setKeys(systemRecordKey === systemStopKey ? [toggle] : apart);
  };
  follow();
  settings.onChange(follow);
}

/** Joins recording to Electron. Call it once the window exists. */
export function createRecorder(host: RecordingHost): Recording {
  const { settings, workspace } = host;
  const recorderHost: RecorderHost = {
    ...host,
    emit: (name, payload) => host.emit(name, payload as never),
    settings: () => settings.values,
    openTake: (path, remains) => workspace.openTake(path, remains),
    insertRecording: (...take) => workspace.insertRecording(...take),
    punchIn: correctedPunchIn(host),
  };
  const recorder = new Recorder(recorderHost, createDisk(), sleepBlocker());
  const inputs = new Inputs(recorder, host.emit);
  stopOnSleepOrShutdown(recorder);
  followSystemKeys(host, recorder);

  return {
    handlers: {
      ...inputs.handlers,
      startTake: (request) => recorder.start(request),
      stopTake: ({ reason }) => recorder.stop(reason),
      pauseTake: ({ paused }) => recorder.setPaused(paused),
      punchTake: ({ atMs }) => recorder.punch(atMs),
      markTake: () => recorder.mark(),
      nameTakeMarker: ({ index, label }) => recorder.nameMarker(index, label),
      splitTake: () => recorder.split(),
      getRunningTake: () => recorder.runningTake(),
      previewTakeName({ pattern }) {
        try {
          return { name: nextTakeName(pattern, new Date(), []) };
        } catch (error) {
          return { problem: errorMessage(error) };
        }
      },
    },
    inputs,
    recorder,
  };
}
