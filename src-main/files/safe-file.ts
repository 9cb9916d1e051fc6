import { randomBytes } from 'node:crypto';
import type { Stats } from 'node:fs';
import fs, { type FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { errorCode, ignoring, RiffleError } from '../core/error';
import { copyAttributes } from './attributes';
import { checkRoom } from './drive-space';
import { checkReplaceable, replaceFile } from './file-users';
import { diagnoseRename, retryWhileInUse } from './in-use';
import { diagnoseName } from './legal-names';
import { followLinks, isReadOnly, isTaken, syncFolder, UNSUPPORTED } from './paths';

/**
 * The name has no leading dot, since Samba would mark the file as hidden, and it would stay so after the rename. Version
 * 0.1.0 used one, and what it left must be cleared up too.
 */
const TEMPORARY_NAME = /^\.?riffle-(\d+)-[0-9a-f]{8}\.tmp$/;

export interface PendingFileOptions {
  readonly overwrite: boolean;
  /** The least that will be written, so that a drive without the room is refused before it is filled. */
  readonly byteCount?: number;
}

/**
 * A new file that is written under a temporary name and takes its real name only when it is whole. The steps are
 * `create`, writing to `fd`, `finish` and `commit`. `discard` must follow, whether or not those succeeded.
 */
export class PendingFile {
  /** What the user should be told once the file is in place. */
  warning: string | undefined;
  private isRenamed = false;

  private constructor(
    /** The path that the file will have, with links followed. */
    readonly target: string,
    readonly temporaryPath: string,
    private readonly handle: FileHandle,
    private readonly overwrite: boolean,
  ) {}

  static async create(path: string, { overwrite, byteCount = 0 }: PendingFileOptions): Promise<PendingFile> {
    const target = await followLinks(path);
    if (!overwrite && (await isTaken(path))) throw alreadyExists(path);
    await checkReplaceable(target);
    const stats = await checkTarget(target);
    await checkRoom(dirname(target), byteCount);
    const temporaryPath = join(dirname(target), `riffle-${process.pid}-${randomBytes(4).toString('hex')}.tmp`);
    const handle = await fs.open(temporaryPath, 'wx+', stats ? 0o600 : 0o666);
    const file = new PendingFile(target, temporaryPath, handle, overwrite);
    try {
      if (stats && !(await copyAttributes({ path: target, stats }, { path: temporaryPath, handle })))
        file.warning = `Some extended attributes of "${basename(path)}", such as its tags, could not be kept.`;
      return file;
    } catch (error) {
      await file.discard();
      throw error;
    }
  }

  get fd(): number {
    return this.handle.fd;
  }

  /** Syncs the file and closes it. */
  async finish(): Promise<void> {
    await this.handle.sync();
    await this.handle.close();
  }

  /** Renames the file into place and syncs its folder. After `FileInUse`, this may be called again. */
  async commit(): Promise<void> {
    const { temporaryPath, target } = this;
    try {
      if (!this.isRenamed) {
        if (this.overwrite) await replaceFile(target, () => fs.rename(temporaryPath, target));
        else await renameIfFree(temporaryPath, target);
        this.isRenamed = true;
      }
      await syncFolder(dirname(target));
    } catch (error) {
      throw await diagnoseRename(diagnoseName(error, target), target);
    }
  }

  /** Removes the temporary name, if it is still there. It never throws, so that an earlier error is the one reported. */
  async discard(): Promise<void> {
    await this.handle.close().catch(() => undefined);
    await fs.rm(this.temporaryPath, { force: true }).catch(() => undefined);
  }
}

export interface WriteSteps<Result> extends PendingFileOptions {
  /** Fills the empty temporary file. */
  write(fd: number): Promise<Result>;
  /** Runs before each attempt to put the whole new file in place. It may throw to leave the old file there. */
  beforeCommit?(): Promise<void>;
  warn?(text: string): void;
}

/** Puts a whole new file at `path`, or leaves things as they were. */
export async function writeSafely<Result>(path: string, steps: WriteSteps<Result>): Promise<Result> {
  const file = await PendingFile.create(path, steps);
  try {
    const result = await steps.write(file.fd);
    await file.finish();
    await retryWhileInUse(async () => {
      await steps.beforeCommit?.();
      await file.commit();
    });
    if (file.warning) steps.warn?.(file.warning);
    return result;
  } finally {
    await file.discard();
  }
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

export function alreadyExists(path: string): RiffleError {
  return new RiffleError('exists', `"${basename(path)}" already exists. Choose another name.`);
}

/** Throws if `target` cannot be replaced. Gives its status, or null when no file is there. */
async function checkTarget(target: string): Promise<Stats | null> {
  const stats = await fs.stat(target).catch(ignoring('ENOENT'));
  if (!stats) return null;
  const name = basename(target);
  if (!stats.isFile()) throw new RiffleError('not-a-file', `"${name}" is not an ordinary file. Choose another name.`);
  if (await isReadOnly(target))
    throw new RiffleError('read-only', `"${name}" or its folder is read-only. Choose another name or place.`);
  return stats;
}

/**
 * Uses a hard link where the drive has them, since that fails if the name was taken while the file was written. The
 * temporary name is then left for `discard`.
 */
async function renameIfFree(temporary: string, target: string): Promise<void> {
  try {
    await fs.link(temporary, target);
  } catch {
    if (await isTaken(target)) throw alreadyExists(target);
    await fs.rename(temporary, target);
  }
}
