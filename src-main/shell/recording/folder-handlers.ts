import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Handlers } from '../../api/call';
import type { shellCalls } from '../../api/calls/shell-calls';
import type { Notice } from '../../api/document-views';
import { RiffleError } from '../../core/error';
import { identityAt } from '../../files/file-stamp';
import type { Dialogs } from '../dialogs';
import type { SettingsStore } from '../settings';

interface Needs {
  readonly dialogs: Dialogs;
  readonly settings: SettingsStore;
  notify(notice: Notice): void;
  recordingsFolder(): string;
}

type FolderCalls = Pick<typeof shellCalls, 'chooseRecordingsFolder' | 'chooseSecondFolder' | 'clearSecondFolder'>;

/** The device that a folder is on, or would be made on. */
function driveOf(folder: string): Promise<number> {
  return stat(folder).then(
    ({ dev }) => dev,
    () => (dirname(folder) === folder ? NaN : driveOf(dirname(folder))),
  );
}

/** The calls that choose where takes go. */
export function folderHandlers({ dialogs, settings, notify, recordingsFolder }: Needs): Handlers<FolderCalls> {
  async function checkApart(first: string, second: string | null): Promise<void> {
    if (!second) return;
    const [identity, other] = await Promise.all([first, second].map(identityAt));
    if (identity !== null && identity === other) {
      throw new RiffleError('same-folder', 'Both copies would be in one folder. Choose another.');
    }
    if ((await driveOf(first)) !== (await driveOf(second))) return;
    notify({ kind: 'warning', text: 'Both copies are on one drive, so they would be lost together if it failed.' });
  }

  return {
    async chooseRecordingsFolder() {
      const folder = await dialogs.chooseFolder({
        title: 'Choose the Recordings Folder',
        suggestion: recordingsFolder(),
      });
      await checkApart(folder, settings.values.secondFolder);
      settings.set({ recordingsFolder: folder });
    },
    async chooseSecondFolder() {
      const suggestion = settings.values.secondFolder ?? recordingsFolder();
      const folder = await dialogs.chooseFolder({ title: 'Choose the Folder for a Second Copy', suggestion });
      await checkApart(recordingsFolder(), folder);
      settings.set({ secondFolder: folder });
    },
    clearSecondFolder: () => settings.set({ secondFolder: null }),
  };
}
