import { join } from 'node:path';
import { explain } from '../core/error';
import type { Disk } from './disk';
import type { TakeNamer } from './take-name';
import { RESERVED_BYTES } from './take-warnings';
import type { TakeFile } from './take-writer';

/** What a take may still write to a folder. Null when the drive does not say. */
export async function usableBytes(disk: Disk, folder: string): Promise<number | null> {
  const freeBytes = await disk.freeBytes(folder);
  return freeBytes === null ? null : freeBytes - RESERVED_BYTES;
}

/** Makes the folder if need be, and gives its usable bytes. Throws unless it can take more than `byteCount`. */
export async function checkFolder(disk: Disk, folder: string, byteCount = 0): Promise<number | null> {
  try {
    await disk.prepareFolder(folder);
    const usable = await usableBytes(disk, folder);
    if (usable !== null && usable <= byteCount) throw Object.assign(new Error('Disk full'), { code: 'ENOSPC' });
    return usable;
  } catch (error) {
    throw explain(error, `record into "${folder}"`);
  }
}

/** A new file for a take that has lost its own: in the recordings folder, or else in the data folder. */
export async function createReplacement(
  disk: Disk,
  namer: TakeNamer,
  take: { folder: string; dataFolder: string; pattern: string; startedAt: Date; byteCount: number },
): Promise<TakeFile | null> {
  for (const folder of [take.folder, join(take.dataFolder, 'rescued-takes')]) {
    try {
      await checkFolder(disk, folder, take.byteCount);
      return await namer.create(folder, take.pattern, take.startedAt);
    } catch {
      // The take's warning says so if neither folder will do.
    }
  }
  return null;
}
