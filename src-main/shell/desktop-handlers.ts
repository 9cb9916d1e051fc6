import { app, shell } from 'electron';
import { join } from 'node:path';
import type { Handlers } from '../api/call';
import type { Notice } from '../api/document-views';
import type { shellCalls } from '../api/calls/shell-calls';
import { RiffleError, explain } from '../core/error';
import { makeFolder } from '../files/paths';
import { makeDefaultForWav, registerDesktopEntry } from './desktop-entry';
import type { Dialogs } from './dialogs';
import { logFile } from './log';

const NOTICES = 'THIRD-PARTY-NOTICES.txt';

interface DesktopHost {
  readonly dialogs: Dialogs;
  recordingsFolder(): string;
  pathOf(documentId: string): string | null | undefined;
  notify(notice: Notice): void;
}

type DesktopCall = 'showInFolder' | 'showRecordings' | 'showLog' | 'showLicences' | 'registerDesktop';

/** What starts this copy of Riffle, with this profile. An AppImage is mounted at a new path each time. */
function launchCommand(): string[] {
  return [
    process.env.APPIMAGE ?? process.execPath,
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ...process.argv.filter((argument) => argument.startsWith('--user-data-dir=')),
    ...(process.defaultApp ? [app.getAppPath()] : []),
  ];
}

async function registerDesktop({ dialogs, notify }: DesktopHost): Promise<void> {
  const answer = await dialogs.ask({
    message: 'Open WAV files with Riffle?',
    detail: 'Riffle will be in your applications and in Open With. It can also be what a double-click on a WAV opens.',
    answers: ['Make Riffle the Default', 'Only Add It'],
  });
  try {
    await registerDesktopEntry(launchCommand(), join(app.getAppPath(), 'assets', 'icon.png'));
    const isDefault = answer === 0 && (await makeDefaultForWav());
    const text = isDefault ? 'WAV files now open in Riffle.' : 'Riffle is in your applications, and in Open With.';
    notify({ kind: 'info', text });
  } catch (error) {
    throw explain(error, 'add Riffle to your applications');
  }
}

async function openOnDesktop(path: string): Promise<void> {
  const problem = await shell.openPath(path);
  if (problem) throw new RiffleError('no-opener', `The desktop could not open "${path}": ${problem}`);
}

/** The calls that hand something over to the desktop. */
export function desktopHandlers(host: DesktopHost): Pick<Handlers<typeof shellCalls>, DesktopCall> {
  return {
    showInFolder({ id }) {
      const path = host.pathOf(id);
      if (path) shell.showItemInFolder(path);
    },
    async showRecordings() {
      const folder = host.recordingsFolder();
      await makeFolder(folder).catch((error) => Promise.reject(explain(error, `make "${folder}"`)));
      await openOnDesktop(folder);
    },
    showLog: () => shell.showItemInFolder(logFile()),
    // In a package the notices lie beside the archive, where other programs can read them.
    showLicences: () =>
      openOnDesktop(join(process.defaultApp ? join(app.getAppPath(), 'dist') : process.resourcesPath, NOTICES)),
    registerDesktop: () => registerDesktop(host),
  };
}
