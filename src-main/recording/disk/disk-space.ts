// Free space for a take: the check before it starts, and the watch that stops it when the disk is nearly full.
import { dirname } from 'node:path';
import { explain } from '../../core/error';
import { reserveSpace } from '../../files/drive-space';
import type { Disk } from './disk-io';

/** A take stops with this much still free, so that its markers fit and the system keeps working. */
export const RESERVED_BYTES = 32 * 2 ** 20;

/** The window shows a warning when there is room for less audio than this. */
export const LOW_DISK_SECONDS = 300;
/** Saves, exports and effects must leave a running take room for this much more audio. */
const RESERVED_SECONDS = 2 * LOW_DISK_SECONDS;
const SPACE_CHECK_MS = 1000;

export interface WatchedTake {
  /** The recordings folder, which is checked until the take has a file. */
  readonly folder: string;
  readonly bytesPerSecond: number;
  readonly stopAfterSeconds: number | undefined;
  /** Where the take's file is now. It can move to another drive during the take. */
  path(): string | undefined;
  onUsableBytes(byteCount: number | null): void;
  /** Called at each check that finds no more than `RESERVED_BYTES` free. */
  onDiskFull(): void;
}

/** How many more bytes a take may write to a folder. Null if the drive does not report its free space. */
async function usableBytes(disk: Disk, folder: string): Promise<number | null> {
  const freeBytes = await disk.freeBytes(folder);
  return freeBytes === null ? null : freeBytes - RESERVED_BYTES;
}

/**
 * Creates the folder if it is missing, and returns its usable bytes. Throws if it is not writable, or has no room for
 * more than `byteCount` bytes.
 */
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

/** Reserves room for a take, and checks the free space every second. Returns the function that ends both. */
export function watchDiskSpace(disk: Disk, take: WatchedTake): () => void {
  let isWatching = true;
  async function check(): Promise<void> {
    const path = take.path();
    const usable = await usableBytes(disk, path ? dirname(path) : take.folder);
    if (!isWatching) return;
    take.onUsableBytes(usable);
    if (usable !== null && usable <= 0) take.onDiskFull();
  }

  const timer = setInterval(() => void check(), SPACE_CHECK_MS);
  const reservedSeconds = Math.min(RESERVED_SECONDS, take.stopAfterSeconds ?? Infinity);
  const endReservation = reserveSpace(take.folder, RESERVED_BYTES + reservedSeconds * take.bytesPerSecond);
  return () => {
    isWatching = false;
    clearInterval(timer);
    endReservation();
  };
}
