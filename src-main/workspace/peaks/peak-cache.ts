import { createHash, randomUUID } from 'node:crypto';
import { readvSync } from 'node:fs';
import fs from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PeakPyramid } from '../../analysis/peak-pyramid';
import type { AudioShape } from '../../core/audio';
import { ignoring } from '../../core/error';
import type { FileStamp } from '../../files/file-stamp';

export const PEAK_CACHE_BYTES = 512 * 2 ** 20;

/** Where a file's peaks are cached. Any change to the file gives another path. The contents carry a version and checksum. */
export function peakCachePath(cacheFolder: string, stamp: FileStamp): string {
  const { identity, byteCount, modifiedNs, statusChangedNs, fingerprint } = stamp;
  const key = [identity, byteCount, modifiedNs, statusChangedNs, fingerprint].join(' ');
  return join(cacheFolder, 'peaks', `${createHash('sha256').update(key).digest('hex').slice(0, 32)}.peaks`);
}

async function readPyramid(path: string, shape: AudioShape): Promise<PeakPyramid | null> {
  const handle = await fs.open(path, 'r');
  try {
    return PeakPyramid.load(shape, (parts) => readvSync(handle.fd, parts));
  } finally {
    await handle.close();
  }
}

/** Cached peaks, or null if they are missing or unusable for any reason, since the audio can be scanned again. */
export async function loadPeaks({
  path,
  shape,
}: {
  path: string;
  shape: AudioShape;
}): Promise<SharedArrayBuffer | null> {
  const pyramid = await readPyramid(path, shape).catch(() => null);
  if (!pyramid?.isComplete()) return null;
  await fs.utimes(path, new Date(), new Date()).catch(() => undefined);
  return pyramid.buffer;
}

export async function storePeaks(request: {
  path: string;
  shape: AudioShape;
  buffer: SharedArrayBuffer;
  maxBytes: number;
}): Promise<void> {
  const folder = dirname(request.path);
  const temporary = join(folder, `${randomUUID()}.part`);
  await fs.mkdir(folder, { recursive: true });
  try {
    await fs.writeFile(temporary, new PeakPyramid(request.shape, request.buffer).toParts());
    await fs.rename(temporary, request.path);
  } finally {
    await fs.rm(temporary, { force: true });
  }
  await evict(folder, request.maxBytes);
}

/** Removes the least recently used files until the rest fit in `maxBytes`. */
async function evict(folder: string, maxBytes: number): Promise<void> {
  const files = [];
  for (const name of await fs.readdir(folder)) {
    const stats = await fs.stat(join(folder, name)).catch(ignoring('ENOENT'));
    if (stats) files.push({ path: join(folder, name), byteCount: stats.size, usedMs: stats.mtimeMs });
  }
  let total = 0;
  for (const { path, byteCount } of files.sort((a, b) => b.usedMs - a.usedMs)) {
    if ((total += byteCount) > maxBytes) await fs.rm(path, { force: true });
  }
}
