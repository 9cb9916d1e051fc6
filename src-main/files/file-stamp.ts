import { createHash } from 'node:crypto';
import fs, { type BigIntStats } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { promisify } from 'node:util';
import { ignoring } from '../core/error';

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
  /** A hash of the whole file, once it has been read through. It tells a new date from new content. */
  readonly digest?: string;
}

export function identityOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

/** Null when nothing can be reached at `path`. */
export function identityAt(path: string): Promise<string | null> {
  return stat(path, { bigint: true }).then(identityOf, () => null);
}

export function driveOf({ identity }: FileStamp): string {
  return identity.split(':')[0];
}

export function statDescriptor(fd: number): Promise<BigIntStats> {
  return promisify(fs.fstat)(fd, { bigint: true });
}

function describe(stats: BigIntStats): Omit<FileStamp, 'fingerprint'> {
  return {
    identity: identityOf(stats),
    byteCount: Number(stats.size),
    modifiedNs: String(stats.mtimeNs),
    statusChangedNs: String(stats.ctimeNs),
  };
}

function hasSameStats(known: FileStamp | undefined, stats: BigIntStats): known is FileStamp {
  return Object.entries(describe(stats)).every(([key, value]) => known?.[key as keyof FileStamp] === value);
}

/** Hashes a few evenly spaced places in the `byteCount` bytes from `firstByte`. */
export async function fingerprintOf(fd: number, byteCount: number, firstByte = 0): Promise<string> {
  const probeBytes = Math.min(PROBE_BYTES, byteCount);
  const reads = Array.from({ length: PROBE_COUNT }, (_, index) => {
    const byteOffset = firstByte + Math.floor(((byteCount - probeBytes) * index) / (PROBE_COUNT - 1));
    return promisify(fs.read)(fd, new Uint8Array(PROBE_BYTES), 0, probeBytes, byteOffset);
  });
  // The caller may close the descriptor on a failure, so no read may still be waiting then.
  await Promise.allSettled(reads);
  const hash = createHash('sha256');
  for (const { buffer, bytesRead } of await Promise.all(reads)) hash.update(buffer.subarray(0, bytesRead));
  return hash.digest('hex').slice(0, 16);
}

/** Gives `known` back, with no reading, when nothing about the file has changed. */
export async function stampOf(fd: number, known?: FileStamp): Promise<FileStamp> {
  const stats = await statDescriptor(fd);
  if (hasSameStats(known, stats)) return known;
  return { ...describe(stats), fingerprint: await fingerprintOf(fd, Number(stats.size)) };
}

/** Opens a file for reading, for as long as `work` runs. */
export async function withDescriptor<Result>(path: string, work: (fd: number) => Promise<Result>): Promise<Result> {
  const handle = await open(path, 'r');
  try {
    return await work(handle.fd);
  } finally {
    await handle.close();
  }
}

/** Null when no file is there. */
export async function stampAt(path: string, known?: FileStamp): Promise<FileStamp | null> {
  const stats = await stat(path, { bigint: true }).catch(ignoring('ENOENT', 'ENOTDIR'));
  if (!stats?.isFile()) return null;
  return hasSameStats(known, stats) ? known : withDescriptor(path, stampOf);
}

/** Whether the size and the probed places agree. The bytes between those places may still differ. */
export function probesAgree(a: FileStamp, b: FileStamp): boolean {
  return a.byteCount === b.byteCount && a.fingerprint === b.fingerprint;
}

/** Whether the probes cover every byte, so that the fingerprint does the work of a digest. */
export function isWhollyProbed({ byteCount }: FileStamp): boolean {
  return byteCount <= PROBE_COUNT * PROBE_BYTES;
}

/** Whether nothing has written to the file between two stamps. A rename, a new link or new permissions do not count. */
export function sameVersion(a: FileStamp, b: FileStamp): boolean {
  return probesAgree(a, b) && a.modifiedNs === b.modifiedNs;
}
