import { formatTime } from '../../api/time/time';
import { explain } from '../../core/error';
import { frameCountOf } from '../../document/pieces';
import type { Question } from '../host';
import type { OpenDocument } from '../open-document';
import type { Services } from '../services';
import { findOwnFile } from './own-file';

type Needs = Pick<Services, 'backups' | 'checkDisk' | 'documents' | 'host' | 'jobs' | 'notices' | 'sources'>;

const TRASH = process.platform === 'win32' ? 'Recycle Bin' : 'Trash';

function trashQuestion({ name, saved, isDirty }: OpenDocument): Question {
  const length = formatTime(frameCountOf(saved.pieces), saved.format.sampleRate, 'clock');
  const edits = isDirty ? ' Your unsaved changes will be lost.' : '';
  return {
    message: `Move "${name}" to the ${TRASH}?`,
    detail: `It is ${length} long. You can get it back until the ${TRASH} is emptied.${edits}`,
    answers: [`Move to ${TRASH}`],
  };
}

/** Moves a document's file to the system's trash, and closes its tab. If the file cannot be moved, nothing changes. */
export async function trash(needs: Needs, id: string): Promise<void> {
  const { backups, documents, host, jobs, notices, sources } = needs;
  await host.ask(trashQuestion((await findOwnFile(needs, id)).document));
  for (const { ended } of jobs.mustFinish(id)) await ended;
  await jobs.cancelFor(id);
  // The file may have changed while the question was up.
  const { document, file, readers } = await findOwnFile(needs, id);
  const { name } = document;
  try {
    await documents.whileLocked(document, `Moving "${name}" to the ${TRASH}`, async (job) => {
      // Audio that was pasted into another tab, or is on the clipboard, must outlast the file.
      const shared = readers.filter(
        (source) => source.retainCount - source.borrowCount > Number(document.retainedIds.has(source.id)),
      );
      for (const source of shared) await backups.backUp(source, job);
      await sources.whileClosed(
        readers,
        () => host.moveToTrash(file.path),
        () => job.throwIfCancelled(),
      );
      documents.remove(document);
    });
  } catch (error) {
    throw explain(error, `move "${name}" to the ${TRASH}`);
  }
  host.forgetRecent(file.path);
  await document.discard();
  await needs.checkDisk();
  notices.show('info', `Moved "${name}" to the ${TRASH}.`);
}
