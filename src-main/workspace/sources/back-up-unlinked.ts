import { Cancelled, errorCode } from '../../core/error';
import { checkRoom } from '../../files/drive-space';
import { statDescriptor } from '../../files/file-stamp';
import type { OpenDocument } from '../open-document';
import type { Services } from '../services';
import type { Source } from './source';

export type BackupNeeds = Pick<
  Services,
  'backups' | 'documents' | 'jobs' | 'notices' | 'shutdown' | 'sources' | 'unsavedFolder' | 'waitingJournals'
>;

/** The backups that have been tried. Only one that found no room is tried again, once there is some. */
const attempts = new WeakMap<Source, 'begun' | 'no room'>();

async function startBackup(needs: BackupNeeds, source: Source, tab: OpenDocument | undefined): Promise<void> {
  attempts.set(source, 'begun');
  const request = { label: `Keeping the audio of "${source.name}"`, documentId: tab?.id ?? null, mustFinish: !tab };
  try {
    await needs.jobs.run(request, (job) => needs.backups.backUp(source, job));
  } catch (error) {
    // Closing one tab cancels the copy, which another may still need.
    if (error instanceof Cancelled && tab && !needs.documents.isOpen(tab)) attempts.delete(source);
    if (errorCode(error) === 'ENOSPC') attempts.set(source, 'no room');
    if (error instanceof Cancelled || source.isKnownAtRisk || source.status !== 'ready') return;
    source.isKnownAtRisk = true;
    needs.notices.report(error, `keep a copy of "${source.name}" in case of a crash`);
  }
}

async function isDeleted({ fd }: Source): Promise<boolean> {
  const stats = fd === null ? null : await statDescriptor(fd).catch(() => null);
  return stats?.nlink === 0n;
}

async function isDue(needs: BackupNeeds, source: Source): Promise<boolean> {
  const attempt = attempts.get(source);
  if (attempt !== 'no room') return attempt === undefined;
  return checkRoom(needs.unsavedFolder.path, source.stamp.byteCount).then(
    () => true,
    () => false,
  );
}

/** Starts to back up each source whose file was deleted or moved. A crash would close its descriptor, and lose it. */
export async function backUpUnlinked(needs: BackupNeeds): Promise<void> {
  for (const source of needs.sources.list()) {
    if (!source.isUnlinked) attempts.delete(source);
    if (!source.isUnlinked || !(await isDue(needs, source))) continue;
    const tabs = needs.documents
      .list()
      .filter(({ journal, retainedIds }) => journal.isActive && retainedIds.has(source.id));
    // A file that was only moved needs no copy, unless there are edits that could not find it after a crash.
    const tab = tabs.find(({ history }) => history.length > 0) ?? ((await isDeleted(source)) ? tabs[0] : undefined);
    if (needs.shutdown.aborted) return;
    if (needs.waitingJournals.needSource(source.id)) void startBackup(needs, source, undefined);
    else if (tab) void startBackup(needs, source, tab);
  }
}
