import { randomBytes } from 'node:crypto';
import fs, { type FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, ignoring, RiffleError } from '../core/error';
import { checkRoom } from './drive-space';
import { checkReplaceable, replaceFile } from './file-users';
import { followLinks, isReadOnly, isTaken, syncFolder, UNSUPPORTED } from './paths';

const TEMPORARY_NAME = /^\.riffle-(\d+)-[0-9a-f]{8}\.tmp$/;
/** The errors that Windows gives when the target of a rename is open, in Riffle or in a virus scanner. */
const IN_USE = ['EPERM', 'EBUSY', 'EACCES'];
const RETRY_DELAYS_MS = [20, 50, 100, 200, 400];

export interface PendingFileOptions {
  readonly overwrite: boolean;
  /** The least that will be written, so that a drive without the room is refused before it is filled. */
  readonly byteCount?: number;
}

interface Permissions {
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
}

/**
 * A new file that is written under a temporary name and takes its real name only when it is whole. The steps are
 * `create`, writing to `fd`, `finish` and `commit`. `discard` must follow, whether or not those succeeded.
 */
export class PendingFile {
  private isCommitted = false;

  private constructor(
    /** The path that the file will have, with links followed. */
    readonly target: string,
    readonly temporaryPath: string,
    private readonly handle: FileHandle,
    private readonly overwrite: boolean,
    private readonly permissions: Permissions | null,
  ) {}

  static async create(path: string, { overwrite, byteCount = 0 }: PendingFileOptions): Promise<PendingFile> {
    const target = await followLinks(path);
    if (!overwrite && (await isTaken(path))) throw alreadyExists(path);
    await checkReplaceable(target);
    const permissions = await checkTarget(target);
    await checkRoom(dirname(target), byteCount);
    const temporaryPath = join(dirname(target), `.riffle-${process.pid}-${randomBytes(4).toString('hex')}.tmp`);
    const handle = await fs.open(temporaryPath, 'wx+', permissions ? 0o600 : 0o666);
    return new PendingFile(target, temporaryPath, handle, overwrite, permissions);
  }

  get fd(): number {
    return this.handle.fd;
  }

  /** Gives the file the permissions of the one that it replaces, syncs it and closes it. */
  async finish(): Promise<void> {
    if (this.permissions) await copyPermissions(this.handle, this.permissions);
    await this.handle.sync();
    await this.handle.close();
  }

  /** Renames the file into place and syncs its folder. If either fails, this may be called again. */
  async commit(): Promise<void> {
    const { temporaryPath, target } = this;
    if (!this.isCommitted) {
      if (this.overwrite) await replaceFile(target, () => fs.rename(temporaryPath, target));
      else await renameIfFree(temporaryPath, target);
      this.isCommitted = true;
    }
    await syncFolder(dirname(target));
  }

  /** Commits, and tries again for a moment while the old file is in use. */
  async commitWithRetries(): Promise<void> {
    for (const delayMs of RETRY_DELAYS_MS) {
      try {
        return await this.commit();
      } catch (error) {
        if (!isInUse(error)) throw error;
        await sleep(delayMs);
      }
    }
    return this.commit();
  }

  /** Removes the temporary file unless it was committed. It never throws, so that an earlier error is the one reported. */
  async discard(): Promise<void> {
    if (this.isCommitted) return;
    await this.handle.close().catch(() => undefined);
    await fs.rm(this.temporaryPath, { force: true }).catch(() => undefined);
  }
}

export interface WriteSteps<Result> extends PendingFileOptions {
  /** Fills the empty temporary file. */
  write(fd: number): Promise<Result>;
  /** Runs once the new file is whole and synced. It may throw to leave the old file in place. */
  beforeCommit?(): Promise<void>;
}

/** Puts a whole new file at `path`, or leaves things as they were. */
export async function writeSafely<Result>(path: string, steps: WriteSteps<Result>): Promise<Result> {
  const file = await PendingFile.create(path, steps);
  try {
    const result = await steps.write(file.fd);
    await file.finish();
    await steps.beforeCommit?.();
    await file.commit();
    return result;
  } finally {
    await file.discard();
  }
}

export function isInUse(error: unknown): boolean {
  return IN_USE.includes(errorCode(error) ?? '');
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** Removes the temporary files that killed saves left in a folder. The process `deadPid` counts as ended. */
export async function removeAbandoned(folder: string, deadPid?: number): Promise<void> {
  // A folder that cannot be listed may still be written to.
  for (const name of await fs.readdir(folder).catch(() => [])) {
    const pid = Number(TEMPORARY_NAME.exec(name)?.[1]);
    if (pid && (pid === deadPid || !isRunning(pid)))
      await fs.unlink(join(folder, name)).catch(ignoring('ENOENT', ...UNSUPPORTED));
  }
}

function alreadyExists(path: string): RiffleError {
  return new RiffleError('exists', `"${basename(path)}" already exists. Choose another name.`);
}

/** Throws if `target` cannot be replaced. Gives its permissions, or null when no file is there. */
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
  // Only root may change a file's owner, but a member of its group may still set the group.
  await handle
    .chown(uid, gid)
    .catch(() => handle.chown(-1, gid))
    .catch(ignoring(...UNSUPPORTED));
  await handle.chmod(mode & 0o7777).catch(ignoring(...UNSUPPORTED));
}

/** Uses a hard link where the drive has them, since that fails if the name was taken while the file was written. */
async function renameIfFree(temporary: string, target: string): Promise<void> {
  try {
    await fs.link(temporary, target);
  } catch {
    if (await isTaken(target)) throw alreadyExists(target);
    return fs.rename(temporary, target);
  }
  await fs.unlink(temporary);
}
