import { app, BrowserWindow, powerMonitor, powerSaveBlocker, type MessagePortMain } from 'electron';
import type { Handlers } from '../api/call';
import type { recordingCalls } from '../api/calls/recording-calls';
import { errorMessage } from '../core/error';
import { createDisk } from '../recording/disk-io';
import { Recorder, type RecorderHost } from '../recording/recorder';
import { nextTakeName } from '../recording/take-name';

export interface Recording {
  readonly handlers: Handlers<typeof recordingCalls>;
  attachPort(port: MessagePortMain): void;
  readonly recorder: Recorder;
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

/** Joins recording to Electron. Call it once the window exists. */
export function createRecorder(host: RecorderHost): Recording {
  const recorder = new Recorder(host, createDisk(), sleepBlocker());
  stopOnSleepOrShutdown(recorder);
  let closeLastPort: (() => void) | undefined;

  return {
    handlers: {
      startTake: (request) => recorder.start(request),
      stopTake: ({ reason }) => recorder.stop(reason),
      pauseTake: ({ paused }) => recorder.setPaused(paused),
      markTake: () => recorder.mark(),
      previewTakeName({ pattern }) {
        try {
          return { name: nextTakeName(pattern, new Date(), []) };
        } catch (error) {
          return { problem: errorMessage(error) };
        }
      },
    },
    attachPort(port) {
      closeLastPort?.();
      const connection = recorder.connect((message) => port.postMessage(message));
      port.on('message', ({ data }) => connection.receive(data));
      port.on('close', connection.close);
      port.start();
      closeLastPort = () => {
        connection.close();
        port.close();
      };
    },
    recorder,
  };
}
