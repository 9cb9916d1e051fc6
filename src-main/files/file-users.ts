// Answers "who needs this file?" for the whole process. Whatever opens, replaces, repairs or deletes a file asks here
// first. Files are matched by identity, so a link, another letter case or a new name makes no difference.
import { rm } from 'node:fs/promises';
import { basename } from 'node:path';
import { RiffleError } from '../core/error';
import { identityAt } from './file-stamp';

export interface FileUser {
  /**
   * - `reading`: a tab, its undo history, the clipboard, a job or a waiting edit journal needs the file's bytes.
   * - `recording`: a take is being written to it.
   * - `repairing`: an interrupted take is being finished in it.
   * - `unfinished`: it is an interrupted take, whose journal waits for a later chance.
   */
  readonly use: 'reading' | 'recording' | 'repairing' | 'unfinished';
  /** The identity of the file that it needs now, or null while that is out of reach. */
  identity(): string | null | Promise<string | null>;
  /** Must end before anything else reads the file. */
  beforeReading?(): Promise<unknown>;
  /** Hears that Riffle has put another file in its place. */
  afterReplacing?(): Promise<void>;
}

const users = new Set<FileUser>();

/** Returns the function that ends the use. */
export function addFileUser(user: FileUser): () => void {
  users.add(user);
  return () => void users.delete(user);
}

export async function usersOf(path: string): Promise<FileUser[]> {
  const identity = await identityAt(path);
  if (identity === null) return [];
  const all = [...users];
  const identities = await Promise.all(all.map((user) => user.identity()));
  return all.filter((user, index) => identities[index] === identity && users.has(user));
}

function refuseRecording(found: readonly FileUser[], path: string, remedy: string): void {
  if (!found.some(({ use }) => use === 'recording')) return;
  throw new RiffleError('recording', `"${basename(path)}" is still being recorded. ${remedy}`);
}

async function letFinish(found: readonly FileUser[], use: FileUser['use']): Promise<void> {
  for (const user of found) if (user.use === use) await user.beforeReading?.();
}

/** Runs `read` once the file is complete, and keeps repairs away meanwhile. Throws if it is being recorded. */
export async function whileReading<Result>(path: string, read: () => Promise<Result>): Promise<Result> {
  await letFinish(await usersOf(path), 'unfinished');
  const release = addFileUser({ use: 'reading', identity: () => identityAt(path) });
  try {
    const found = await usersOf(path);
    refuseRecording(found, path, 'It opens when you stop.');
    await letFinish(found, 'repairing');
    return await read();
  } finally {
    release();
  }
}

/** Changes a file in place, unless something needs it as it is. Resolves to null in that case. */
export async function repairUnlessNeeded<Result>(path: string, repair: () => Promise<Result>): Promise<Result | null> {
  const user: FileUser = {
    use: 'repairing',
    identity: () => identityAt(path),
    beforeReading: () => Promise.allSettled([result]),
  };
  const release = addFileUser(user);
  const result = usersOf(path)
    .then((found) => (found.every((other) => other === user || other.use === 'unfinished') ? repair() : null))
    .finally(release);
  return result;
}

/** Throws if the file must not be replaced. Otherwise gives its users, whose audio the caller must keep. */
export async function checkReplaceable(path: string): Promise<FileUser[]> {
  const found = await usersOf(path);
  refuseRecording(found, path, 'Choose another name, or stop the recording first.');
  return found;
}

/** Runs `rename`, which puts a new file at `path`, and tells the users of the old one. */
export async function replaceFile(path: string, rename: () => Promise<void>): Promise<void> {
  const found = await checkReplaceable(path);
  await letFinish(found, 'repairing');
  await rename();
  for (const user of found) await user.afterReplacing?.();
}

export async function removeUnlessNeeded(path: string): Promise<void> {
  if ((await usersOf(path)).length === 0) await rm(path, { force: true, recursive: true });
}
