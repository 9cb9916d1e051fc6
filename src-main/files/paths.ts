import { constants } from 'node:fs';
import fs from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { ignoring } from '../core/error';

/** The errors from drives that lack owners, modes, hard links or folder syncing. */
export const UNSUPPORTED = ['EPERM', 'EACCES', 'ENOTSUP', 'ENOSYS', 'EINVAL', 'EISDIR'];

/** The file that a write to `path` reaches, even through a link to a file that does not exist yet. */
export async function followLinks(path: string): Promise<string> {
  const real = await fs.realpath(path).catch(ignoring('ENOENT'));
  if (real) return real;
  const folder = await fs.realpath(dirname(path));
  const link = await fs.readlink(path).catch(ignoring('ENOENT', 'EINVAL'));
  return link === null ? join(folder, basename(path)) : followLinks(resolve(folder, link));
}

/**
 * Whether a file or its folder is read-only. A rename would replace a read-only file without an error, so a save checks
 * first. The mode is checked as well as access, because root has access to every file.
 */
export async function isReadOnly(path: string): Promise<boolean> {
  const stats = await fs.stat(path).catch(ignoring('ENOENT'));
  if (!stats) return false;
  const refuses = async (place: string): Promise<boolean> =>
    (await fs.access(place, constants.W_OK).catch(ignoring('EACCES', 'EPERM', 'EROFS'))) === null;
  return (stats.mode & 0o222) === 0 || (await refuses(path)) || refuses(dirname(await fs.realpath(path)));
}

export async function syncFolder(folder: string): Promise<void> {
  const handle = await fs.open(folder, 'r').catch(ignoring(...UNSUPPORTED));
  try {
    await handle?.sync().catch(ignoring(...UNSUPPORTED));
  } finally {
    await handle?.close();
  }
}

/** Whether anything has this name, even a link that leads nowhere. */
export async function isTaken(path: string): Promise<boolean> {
  return (await fs.lstat(path).catch(ignoring('ENOENT'))) !== null;
}
