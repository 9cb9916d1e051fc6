import { Cancelled, errorCode } from '../../core/error';
import { checkRoom } from '../../files/drive-space';
import { statDescriptor } from '../../files/file-stamp';
import type { Engine } from '../services';
import { keepSource } from './source-backups';
import type { OpenDocument } from '../open-document';
import type { Source } from './source';

/** A copy that found no room is made once there is some. Any other failure would only repeat. */
const attempts = new WeakMap<Source, 'begun' | 'no room'>();

async function rescue(engine: Engine, source: Source, tab: OpenDocument | undefined): Promise<void> {
  attempts.set(source, 'begun');
  const request = { label: `Keeping the audio of "${source.name}"`, documentId: tab?.id ?? null, mustFinish: !tab };
  try {
    await engine.jobs.run(request, (job) => keepSource(engine, source, job));
  } catch (error) {
    // Closing one tab cancels the copy, which another may still need.
    if (error instanceof Cancelled && tab && !engine.isOpen(tab)) attempts.delete(source);
    if (errorCode(error) === 'ENOSPC') attempts.set(source, 'no room');
    if (error instanceof Cancelled || source.isKnownAtRisk || source.status !== 'ready') return;
    source.isKnownAtRisk = true;
    engine.report(error, `keep a copy of "${source.name}" in case of a crash`);
  }
}

async function isDeleted({ fd }: Source): Promise<boolean> {
  const stats = fd === null ? null : await statDescriptor(fd).catch(() => null);
  return stats?.nlink === 0n;
}

async function isDue(engine: Engine, source: Source): Promise<boolean> {
  const attempt = attempts.get(source);
  if (attempt !== 'no room') return attempt === undefined;
  return checkRoom(engine.folder.path, source.stamp.byteCount).then(
    () => true,
    () => false,
  );
}

/** Starts to copy the audio that lives on only in a descriptor, which a crash would close, to the unsaved folder. */
export async function rescueUnlinked(engine: Engine): Promise<void> {
  for (const source of engine.sources.list()) {
    if (!source.isUnlinked) attempts.delete(source);
    if (!source.isUnlinked || !(await isDue(engine, source))) continue;
    const tabs = [...engine.documents.values()].filter(
      ({ journal, heldIds }) => journal.isLive && heldIds.has(source.id),
    );
    // A file that was only moved needs no copy, unless there are edits that could not find it after a crash.
    const tab = tabs.find(({ history }) => history.length > 0) ?? ((await isDeleted(source)) ? tabs[0] : undefined);
    if (engine.isDisposed) return;
    if (engine.isAwaited(source.id)) void rescue(engine, source, undefined);
    else if (tab) void rescue(engine, source, tab);
  }
}
