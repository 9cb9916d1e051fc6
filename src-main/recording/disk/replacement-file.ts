import { join } from 'node:path';
import type { Disk } from './disk-io';
import { checkFolder } from './disk-space';
import type { TakeNamer } from './take-name';
import type { TakeFile } from './take-writer';

/**
 * Creates a new file for a running take whose own was deleted, replaced or overwritten. It tries the recordings folder,
 * then `rescued-takes` in the data folder. Null if neither works.
 */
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
      // Try the next folder. If both fail, `lostFileWarning` tells the user.
    }
  }
  return null;
}
