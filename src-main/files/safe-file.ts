import { randomBytes } from 'node:crypto';
import { constants } from 'node:fs';
import fs, { type FileHandle } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { errorCode, ignoring, RiffleError } from '../core/error';
import { checkRoom } from './drive-space';
import { checkReplaceable, replaceFile } from './file-users';

const TEMPORARY_NAME = /^\.riffle-(\d+)-[0-9a-f]{8}\.tmp$/;
/** What drives without owners, modes, hard links or folder syncing answer. */
const UNSUPPORTED = ['EPERM', 'EACCES', 'ENOTSUP', 'ENOSYS', 'EINVAL', 'EISDIR'];

/** The file that a write to `path` reaches, even through a link to a file that does not exist yet. */
export async function followLinks(path: string): Promise<string> {
  const real = await fs.realpath(path).catch(ignoring('ENOENT'));
  if (real) return real;
  const folder = await fs.realpath(dirname(path));
  const link = await fs.readlink(path).catch(ignoring('ENOENT', 'EINVAL'));
  return link === null ? join(folder, basename(path)) : followLinks(resolve(folder, link));
}

/** A rename would replace a read-only file without complaint, and root may write to anything, so the mode counts too. */
export async function isReadOnly(path: string): Promise<boolean> {
  const stats = await fs.stat(path).catch(ignoring('ENOENT'));
  if (!stats) return false;
  const refuses = async (place: string): Promise<boolean> =>
    (await fs.access(place, constants.W_OK).catch(ignoring('EACCES', 'EPERM', 'EROFS'))) === null;
  return (stats.mode & 0o222) === 0 || (await refuses(path)) || refuses(dirname(await fs.realpath(path)));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** Removes what killed saves left in a folder. `deadPid` is known to have ended, even if its number is in use again. */
export async function removeAbandoned(folder: string, deadPid?: number): Promise<void> {
  // A folder that cannot be listed may still be written to.
  for (const name of await fs.readdir(folder).catch(() => [])) {
    const pid = Number(TEMPORARY_NAME.exec(name)?.[1]);
    if (pid && (pid === deadPid || !isRunning(pid)))
      await fs.unlink(join(folder, name)).catch(ignoring('ENOENT', ...UNSUPPORTED));
  }
}

export async function syncFolder(folder: string): Promise<void> {
  const handle = await fs.open(folder, 'r').catch(ignoring(...UNSUPPORTED));
  try {
    await handle?.sync().catch(ignoring(...UNSUPPORTED));
  } finally {
    await handle?.close();
  }
}

/** A link that leads nowhere takes a name too. */
export async function isTaken(path: string): Promise<boolean> {
  return (await fs.lstat(path).catch(ignoring('ENOENT'))) !== null;
}

function alreadyExists(path: string): RiffleError {
  return new RiffleError('exists', `"${basename(path)}" already exists. Choose another name.`);
}

export interface WriteSteps<Result> {
  readonly overwrite: boolean;
  /** The least that will be written, so that a drive without the room is refused before it is filled. */
  readonly byteCount?: number;
  /** Fills the empty temporary file. */
  write(fd: number): Promise<Result>;
  /** Runs once the new file is whole and synced. It must call `rename` or throw. */
  commit?(rename: () => Promise<void>, temporaryPath: string): Promise<void>;
}

/** Puts a whole new file at `path`, or leaves things as they were: temporary file, fsync, rename, folder fsync. */
export async function writeSafely<Result>(path: string, steps: WriteSteps<Result>): Promise<Result> {
  const target = await followLinks(path);
  if (!steps.overwrite && (await isTaken(path))) throw alreadyExists(path);
  await checkReplaceable(target);
  const existing = await checkTarget(target);
  await checkRoom(dirname(target), steps.byteCount ?? 0);
  const temporary = join(dirname(target), `.riffle-${process.pid}-${randomBytes(4).toString('hex')}.tmp`);
  const handle = await fs.open(temporary, 'wx+', existing ? 0o600 : 0o666);
  try {
    const result = await steps.write(handle.fd);
    if (existing) await copyPermissions(handle, existing);
    await handle.sync();
    await handle.close();
    const rename = (): Promise<void> =>
      steps.overwrite ? replaceFile(target, () => fs.rename(temporary, target)) : claim(temporary, target);
    await (steps.commit ? steps.commit(rename, temporary) : rename());
    await syncFolder(dirname(target));
    return result;
  } catch (error) {
    // The first fault is the one to report.
    await handle.close().catch(() => undefined);
    await fs.rm(temporary, { force: true }).catch(() => undefined);
    throw error;
  }
}

interface Permissions {
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
}

async function checkTarget(target: string): Promise<Permissions | null> {
  const stats = await fs.stat(target).catch(ignoring('ENOENT'));
  if (!stats) return null;
  const name = basename(target);
  if (!stats.isFile()) throw new RiffleError('not-a-file', `"${name}" is not an ordinary file. Choose another name.`);
  if (await isReadOnly(target))
    throw new RiffleError('read-only', `"${name}" or its folder is read-only. Choose another name or place.`);
  return stats;
}

async function copyPermissions(handle: FileHandle, { mode, uid, gid }: Permissions): Promise<void> {
  // Only root may give a file away, but a member of the group may keep the group.
  await handle
    .chown(uid, gid)
    .catch(() => handle.chown(-1, gid))
    .catch(ignoring(...UNSUPPORTED));
  await handle.chmod(mode & 0o7777).catch(ignoring(...UNSUPPORTED));
}

/** A link, unlike a rename, fails if the name was taken while the file was being written. */
async function claim(temporary: string, target: string): Promise<void> {
  try {
    await fs.link(temporary, target);
  } catch {
    if (await isTaken(target)) throw alreadyExists(target);
    return fs.rename(temporary, target);
  }
  await fs.unlink(temporary);
}
