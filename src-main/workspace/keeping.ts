import fs from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { Cancelled, errorCode, explain } from '../core/error';
import { syncFolder, writeSafely } from '../document/safe-file';
import type { Engine } from './engine';
import { stampAt } from './file-stamp';
import type { Job } from './jobs';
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
  if ((await stampAt(path))?.identity === source.stamp.identity) return true;
  await fs.unlink(path);
  return false;
}

async function moveIn(engine: Engine, source: Source, job: Job): Promise<void> {
  const path = engine.folder.pathOf(scratchName(source.id));
  const settle = async (): Promise<void> => void Object.assign(source, { path, isScratch: true, isAdrift: false });
  await engine.folder.create();
  if (await tryLink(source, path)) {
    await settle();
    return syncFolder(engine.folder.path);
  }
  await engine.sources.lend([source.id], (table) =>
    writeSafely(path, {
      overwrite: true,
      byteCount: source.stamp.byteCount,
      write: (fd) => engine.pools.job.run('copySource', { source: [...table.values()][0], fd }, job.part(0)),
    }),
  );
  await settle();
  await engine.sources.whileClosed([source], settle, () => job.throwIfCancelled());
}

/**
 * Gives a source a home in the unsaved folder, so that its audio outlives its own name and a crash: a hard link where
 * the drive allows, and otherwise a copy.
 */
export function keepSource(engine: Engine, source: Source, job: Job): Promise<void> {
  if (source.isScratch && !underway.has(source)) return Promise.resolve();
  let kept = underway.get(source);
  if (!kept) {
    engine.sources.hold([source.id]);
    kept = moveIn(engine, source, job).finally(() => {
      underway.delete(source);
      engine.sources.release([source.id]);
    });
    underway.set(source, kept);
  }
  return kept;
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
 * Keeps the audio of the file at `path` for every tab that can still undo to it, and gives a function that then
 * replaces the file.
 */
export async function prepareToReplace(
  engine: Engine,
  path: string,
  job: Job,
): Promise<(rename: () => Promise<void>) => Promise<void>> {
  const identity = (await stampAt(path).catch(() => null))?.identity;
  const users = (): Source[] => engine.sources.list().filter(({ stamp }) => stamp.identity === identity);
  let fault: { error: unknown; name: string } | undefined;
  for (const source of users().filter(({ isStale }) => !isStale)) {
    await keepSource(engine, source, job).catch((error) => {
      if (error instanceof Cancelled || errorCode(error) === 'source-changed') throw error;
      fault = { error, name: source.layout.name };
    });
  }
  const keepError = fault && explain(fault.error, `keep the earlier audio of "${fault.name}" in ${engine.folder.path}`);
  return async (rename) => {
    try {
      await rename();
    } catch (error) {
      if (!IN_USE.includes(errorCode(error) ?? '')) throw error;
      if (keepError) throw keepError;
      await engine.sources.whileClosed(
        users(),
        () => renamePatiently(rename),
        () => job.throwIfCancelled(),
      );
    }
    if (keepError) {
      engine.notify(
        'warning',
        `${keepError.message} The file is saved and undo works, but a crash would lose any later edits.`,
      );
    }
  };
}
