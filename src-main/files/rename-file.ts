import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { RiffleError } from '../core/error';
import { fileNameKey } from '../core/file-name';
import { identityAt } from './file-stamp';
import { diagnoseRename, retryWhileInUse } from './in-use';
import { checkLegalPath, diagnoseName } from './legal-names';
import { isTaken, syncFolder } from './paths';
import { alreadyExists } from './safe-file';

/** The path for a name that the user typed. The file stays in its folder, and keeps its extension if that is left out. */
export function renamedPath(path: string, typed: string): string {
  const [name, extension] = [typed.trim(), extname(path)];
  const hasExtension = name.toLowerCase().endsWith(extension.toLowerCase());
  const refuse = (message: string): never => {
    throw new RiffleError('bad-name', message);
  };
  if (name === '' || name.toLowerCase() === extension.toLowerCase()) refuse('A file needs a name. Type one.');
  if (/[/\\]/.test(name)) refuse('A name cannot have a slash in it. To move the file, use Save As.');
  if ([...name].some((each) => each < ' ')) refuse('A name cannot have control characters in it. Choose another.');
  if (name.startsWith('.')) refuse('A name that starts with a dot would hide the file. Choose another.');
  return join(dirname(path), hasExtension ? name : name + extension);
}

/** Whether the two paths are one name in two letter cases, on a drive that ignores case. */
async function isSameName(from: string, to: string): Promise<boolean> {
  if (fileNameKey(from) !== fileNameKey(to) || (await identityAt(from)) !== (await identityAt(to))) return false;
  return !(await fs.readdir(dirname(to))).includes(basename(to));
}

async function tryLink(from: string, to: string): Promise<boolean> {
  // On macOS, a hard link to a symbolic link would be one to its target.
  if ((await fs.lstat(from)).isSymbolicLink()) return false;
  return fs.link(from, to).then(
    () => true,
    () => false,
  );
}

async function renameIfFree(from: string, to: string): Promise<void> {
  if (await isTaken(to)) throw alreadyExists(to);
  await retryWhileInUse(() =>
    fs.rename(from, to).catch(async (error) => Promise.reject(await diagnoseRename(diagnoseName(error, to), from))),
  );
}

type Follow = (path: string) => Promise<void>;

async function renameAndFollow(from: string, to: string, follow: Follow): Promise<void> {
  const isLinked = await tryLink(from, to);
  if (!isLinked) await renameIfFree(from, to);
  try {
    await syncFolder(dirname(to));
    await follow(to);
    if (isLinked) await fs.unlink(from);
  } catch (error) {
    if (!isLinked) await renameIfFree(to, from);
    // The first failure is the one to report.
    await Promise.allSettled([follow(from)]);
    if (isLinked) await fs.unlink(to);
    throw error;
  }
  await syncFolder(dirname(to));
}

/**
 * Renames a file, and never replaces another. `follow` is told where the file is, and the rename is undone if that
 * fails. Where the drive has hard links, the file has both names until then, so a crash cannot leave a record of a name
 * that is gone.
 */
export async function renameFile(from: string, to: string, follow: Follow): Promise<void> {
  checkLegalPath(to);
  if (!(await isSameName(from, to))) return renameAndFollow(from, to, follow);
  // Some drives that ignore case report success for a change of case alone, and do nothing.
  const between = join(dirname(to), `Renaming ${randomUUID()}${extname(to)}`);
  await renameAndFollow(from, between, follow);
  try {
    await renameAndFollow(between, to, follow);
  } catch (error) {
    await renameAndFollow(between, from, follow);
    throw error;
  }
}
