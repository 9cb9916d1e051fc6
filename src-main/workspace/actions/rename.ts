import { basename, dirname, join } from 'node:path';
import { explain, RiffleError } from '../../core/error';
import { realPath } from '../../files/paths';
import { renamedPath, renameFile } from '../../files/rename-file';
import type { Services } from '../services';
import { findOwnFile } from './own-file';

type Needs = Pick<Services, 'checkDisk' | 'documents' | 'host' | 'sources' | 'waitingJournals'>;

/** Renames a document's file. Its edits stay unsaved, and every tab and journal that uses the file follows it. */
export async function rename(needs: Needs, id: string, typed: string): Promise<void> {
  const { documents, host, sources, waitingJournals } = needs;
  const { document, file, readers } = await findOwnFile(needs, id);
  const [from, to, oldName] = [file.path, renamedPath(file.path, typed), document.name];
  if (from === to) return;
  if (readers.some((source) => waitingJournals.needSource(source.id))) {
    const remedy = 'Connect the drive that they are waiting for first.';
    throw new RiffleError(
      'audio-needed',
      `The unsaved edits of another file need "${oldName}" by that name. ${remedy}`,
    );
  }

  try {
    // A source knows its file by its real path. If `from` is only a symbolic link, no source has to follow.
    const folder = await realPath(dirname(from));
    const moved = readers.filter(({ path }) => path === join(folder, oldName));
    const tabs = documents.list().filter((tab) => tab.file?.path === from);
    const follow = async (path: string): Promise<void> => {
      for (const source of moved) source.followRename(join(folder, basename(path)));
      for (const tab of tabs) tab.followRename(path);
      const users = documents
        .list()
        .filter((tab) => tabs.includes(tab) || moved.some((source) => tab.retainedIds.has(source.id)));
      for (const tab of users) tab.updateJournal();
      for (const { journal } of users) if (journal.isActive) await journal.confirmWritten();
    };
    // Windows keeps a name for as long as the file is open under it.
    const closed = process.platform === 'win32' ? moved : [];
    await documents.whileLocked(document, `Renaming "${oldName}"`, (job) =>
      sources.whileClosed(
        closed,
        () => renameFile(from, to, follow),
        () => job.throwIfCancelled(),
      ),
    );
    for (const tab of tabs) documents.publish(tab);
  } catch (error) {
    throw explain(error, `rename "${oldName}"`);
  }
  host.forgetRecent(from);
  host.noteRecent(to);
}
