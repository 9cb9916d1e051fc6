import fs from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { Cancelled, errorCode, explain } from '../../core/error';
import { sparingReserve } from '../../files/drive-space';
import { identityAt, stampOf, withDescriptor } from '../../files/file-stamp';
import { checkReplaceable } from '../../files/file-users';
import { syncFolder, writeSafely } from '../../files/safe-file';
import type { Engine } from '../services';
import type { Job } from '../../workers/jobs';
import { scratchName, type Source } from './source';

/** What Windows answers when the target of a rename is open, here or in a virus scanner. */
const IN_USE = ['EPERM', 'EBUSY', 'EACCES'];
const RETRY_DELAYS_MS = [20, 50, 100, 200, 400];

const underway = new WeakMap<Source, Promise<void>>();

async function tryLink(source: Source, path: string): Promise<boolean> {
  try {
    await fs.link(source.path, path);
  } catch {
    return false;
  }
  if ((await identityAt(path)) === source.stamp.identity) return true;
  await fs.unlink(path);
  return false;
}

async function copyIn(engine: Engine, source: Source, path: string, job: Job): Promise<void> {
  const write = (fd: number): Promise<void> =>
    engine.retryingReads(() =>
      engine.sources.lend([source.id], (table) =>
        engine.pools.job.run('copySource', { source: [...table.values()][0], fd }, job.part(0)),
      ),
    );
  await sparingReserve(
    engine.folder.path,
    () => job.cancel(),
    () => writeSafely(path, { overwrite: true, byteCount: source.stamp.byteCount, write }),
  );
  try {
    const stamp = { ...(await withDescriptor(path, stampOf)), digest: source.stamp.digest };
    const adopt = (): Source =>
      Object.assign(source, { path, stamp, status: 'ready', isUnlinked: false, isSpare: false });
    await engine.sources.whileClosed([source], adopt, () => job.throwIfCancelled());
  } catch (error) {
    await fs.rm(path, { force: true });
    throw error;
  }
}

async function moveIn(engine: Engine, source: Source, job: Job, mayLink: boolean): Promise<void> {
  const path = engine.folder.pathOf(scratchName(source.id));
  await engine.folder.create();
  if (!mayLink || !(await tryLink(source, path))) return copyIn(engine, source, path, job);
  Object.assign(source, { path, isUnlinked: false, isSpare: false });
  await syncFolder(engine.folder.path);
}

/**
 * Gives a source a home in the unsaved folder, so that its audio outlives its own name and a crash: a hard link where
 * the drive allows, and otherwise a copy. A link shares later writes to the file, which `mayLink: false` rules out.
 */
export async function keepSource(engine: Engine, source: Source, job: Job, { mayLink = true } = {}): Promise<void> {
  while (underway.has(source)) await Promise.allSettled([underway.get(source)]);
  if (source.isScratch || engine.sources.get(source.id) !== source) return;
  engine.sources.hold([source.id]);
  const kept = moveIn(engine, source, job, mayLink).finally(() => {
    underway.delete(source);
    engine.sources.release([source.id]);
  });
  underway.set(source, kept);
  await kept;
}

async function renamePatiently(rename: () => Promise<void>): Promise<void> {
  for (const delayMs of RETRY_DELAYS_MS) {
    try {
      return await rename();
    } catch (error) {
      if (!IN_USE.includes(errorCode(error) ?? '')) throw error;
      await sleep(delayMs);
    }
  }
  return rename();
}

/**
 * Keeps the audio of the file at `path` for everything that still needs it, and gives a function that then replaces
 * the file. `outdated` is a source that the new file makes unnecessary.
 */
export async function prepareToReplace(
  engine: Engine,
  path: string,
  job: Job,
  outdated?: Source,
): Promise<(rename: () => Promise<void>) => Promise<void>> {
  const users = await checkReplaceable(path);
  const readers = engine.sources.list().filter((source) => users.includes(source));
  let keepError: Error | undefined;
  for (const source of readers.filter((reader) => reader.status === 'ready' && reader !== outdated)) {
    try {
      await keepSource(engine, source, job);
    } catch (error) {
      keepError = explain(error, `keep the earlier audio of "${source.name}" in ${engine.folder.path}`);
      // A tab can read on through its descriptor, but a journal that waits for another launch cannot.
      if (error instanceof Cancelled || source.status !== 'ready' || engine.isAwaited(source.id)) throw keepError;
      Object.assign(source, { isUnlinked: true, isSpare: false, isKnownAtRisk: true });
      await engine.sources.open(source);
    }
  }
  return async (rename) => {
    try {
      await rename();
    } catch (error) {
      if (!IN_USE.includes(errorCode(error) ?? '')) throw error;
      if (keepError) throw keepError;
      await engine.sources.whileClosed(
        readers,
        () => renamePatiently(rename),
        () => job.throwIfCancelled(),
      );
    }
    if (keepError) {
      engine.notify(
        'warning',
        `${keepError.message} The file is saved and undo works, but that audio would not survive a crash.`,
      );
    }
  };
}
