import { createHash } from 'node:crypto';
import fs, { type BigIntStats } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { promisify } from 'node:util';
import { ignoring } from '../document/safe-file';

const PROBE_COUNT = 16;
const PROBE_BYTES = 4096;

/** Enough about a file to tell later whether another program has changed it. */
export interface FileStamp {
  /** The device and inode, which every name of a file shares. */
  readonly identity: string;
  readonly byteCount: number;
  readonly modifiedNs: string;
  readonly statusChangedNs: string;
  /** A hash of a few places, for a writer that puts the modification time back. */
  readonly fingerprint: string;
}

function describe(stats: BigIntStats): Omit<FileStamp, 'fingerprint'> {
  return {
    identity: `${stats.dev}:${stats.ino}`,
    byteCount: Number(stats.size),
    modifiedNs: String(stats.mtimeNs),
    statusChangedNs: String(stats.ctimeNs),
  };
}

function isUntouched(known: FileStamp | undefined, stats: BigIntStats): known is FileStamp {
  return Object.entries(describe(stats)).every(([key, value]) => known?.[key as keyof FileStamp] === value);
}

async function fingerprintOf(fd: number, byteCount: number): Promise<string> {
  const reads = Array.from({ length: PROBE_COUNT }, (_, index) => {
    const byteOffset = Math.floor((Math.max(0, byteCount - PROBE_BYTES) * index) / (PROBE_COUNT - 1));
    return promisify(fs.read)(fd, new Uint8Array(PROBE_BYTES), 0, PROBE_BYTES, byteOffset);
  });
  // The caller may close the descriptor on a failure, so no read may still be waiting then.
  await Promise.allSettled(reads);
  const hash = createHash('sha256');
  for (const { buffer, bytesRead } of await Promise.all(reads)) hash.update(buffer.subarray(0, bytesRead));
  return hash.digest('hex').slice(0, 16);
}

/** Gives `known` back, with no reading, when nothing about the file has changed. */
export async function stampOf(fd: number, known?: FileStamp): Promise<FileStamp> {
  const stats = await promisify(fs.fstat)(fd, { bigint: true });
  if (isUntouched(known, stats)) return known;
  return { ...describe(stats), fingerprint: await fingerprintOf(fd, Number(stats.size)) };
}

/** Null when no file is there. */
export async function stampAt(path: string, known?: FileStamp): Promise<FileStamp | null> {
  const stats = await stat(path, { bigint: true }).catch(ignoring('ENOENT', 'ENOTDIR'));
  if (!stats?.isFile()) return null;
  if (isUntouched(known, stats)) return known;
  const handle = await open(path, 'r');
  try {
    return await stampOf(handle.fd);
  } finally {
    await handle.close();
  }
}

/** A rename, a new link or a change of permissions leaves the content the same. */
export function sameContent(a: FileStamp, b: FileStamp): boolean {
  return a.byteCount === b.byteCount && a.modifiedNs === b.modifiedNs && a.fingerprint === b.fingerprint;
}
