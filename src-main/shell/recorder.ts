import { app, BrowserWindow, powerMonitor, powerSaveBlocker, type MessagePortMain } from 'electron';
import type { Handlers } from '../api/call';
import type { recordingCalls } from '../api/recording-calls';
import { errorMessage } from '../core/error';
import { createDisk } from '../recording/disk';
import { Studio, type RecorderHost } from '../recording/studio';
import { nextTakeName } from '../recording/take-name';

export interface Recorder {
  readonly handlers: Handlers<typeof recordingCalls>;
  attachPort(port: MessagePortMain): void;
  readonly studio: Studio;
}

function sleepBlocker(): (blocked: boolean) => void {
  let id: number | undefined;
  return (blocked) => {
    if (id !== undefined) powerSaveBlocker.stop(id);
    id = blocked ? powerSaveBlocker.start('prevent-app-suspension') : undefined;
  };
}

function stopOnSleepOrShutdown(studio: Studio): void {
  powerMonitor.on('suspend', () => void studio.stop('suspend'));
  // Electron's types leave out the event, whose preventDefault asks Linux and macOS to wait.
  powerMonitor.on('shutdown', (event?: { preventDefault(): void }) => {
    if (!studio.isRecording) return;
    event?.preventDefault();
    void studio.stop('shutdown').then(() => app.quit());
  });
  // Windows tells the windows instead, and only newer versions of Electron pass on its first warning.
  for (const window of BrowserWindow.getAllWindows()) {
    window.on('query-session-end', () => void studio.stop('shutdown'));
    window.on('session-end', () => void studio.stop('shutdown'));
  }
}

/** Joins recording to Electron. Call it once the window exists. */
export function createRecorder(host: RecorderHost): Recorder {
  const studio = new Studio(host, createDisk(), sleepBlocker());
  stopOnSleepOrShutdown(studio);
  let closeLastPort: (() => void) | undefined;

  return {
    handlers: {
      startTake: (request) => studio.start(request),
      stopTake: ({ reason }) => studio.stop(reason),
      pauseTake: ({ paused }) => studio.setPaused(paused),
      markTake: () => studio.mark(),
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
      const connection = studio.connect((message) => port.postMessage(message));
      port.on('message', ({ data }) => connection.receive(data));
      port.on('close', connection.close);
      port.start();
      closeLastPort = () => {
        connection.close();
        port.close();
      };
    },
    studio,
  };
}
