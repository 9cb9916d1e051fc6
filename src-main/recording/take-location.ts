import { read } from 'node:fs';
import { readdir, readlink } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { identityAt, identityOf, statDescriptor } from '../files/file-stamp';
import type { TakeHeader } from '../wav/take-header';
import { fingerprint } from './take-file';

/** A file that was moved here is on its way to being deleted. */
const TRASH = /[\\/](?:\.?Trash(?:-\d+|es)?|\$Recycle\.Bin)[\\/]/i;
const MOST_FILES_SEARCHED = 5000;

/** What another program has done to the file of a running take. */
export type TakeLocation =
  { readonly kind: 'there' | 'gone' | 'overwritten' } | { readonly kind: 'moved'; readonly path: string };

/** Bytes past the end of the file come back as zeros. */
export async function readBytes(fd: number, byteOffset: number, byteCount: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(byteCount);
  for (let done = 0, count = 1; done < byteCount && count > 0; done += count) {
    ({ bytesRead: count } = await promisify(read)(fd, bytes, done, byteCount - done, byteOffset + done));
  }
  return bytes;
}

async function listFolder(folder: string): Promise<{ files: string[]; folders: string[] }> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const paths = (kind: 'isFile' | 'isDirectory'): string[] =>
    entries.filter((entry) => entry[kind]()).map(({ name }) => join(folder, name));
  return { files: paths('isFile'), folders: paths('isDirectory') };
}

/** Looks in the file's old folder, the folders in that, its parent and the folders beside it. */
export async function searchNear(oldPath: string, identity: string): Promise<string | null> {
  const [folder, parent] = [dirname(oldPath), dirname(dirname(oldPath))];
  const places = [folder, ...(await listFolder(folder)).folders, parent, ...(await listFolder(parent)).folders];
  let searched = 0;
  for (const place of new Set(places)) {
    for (const path of (await listFolder(place)).files) {
      if (++searched > MOST_FILES_SEARCHED) return null;
      if ((await identityAt(path)) === identity) return path;
    }
  }
  return null;
}

/** Only Linux says where an open file is now. */
async function findMoved(fd: number, oldPath: string, identity: string): Promise<string | null> {
  const told = await readlink(`/proc/self/fd/${fd}`).catch(() => null);
  const path = told && (await identityAt(told)) === identity ? told : await searchNear(oldPath, identity);
  // Network drives delete an open file by giving it a hidden name.
  return path && !TRASH.test(path) && !basename(path).startsWith('.') ? path : null;
}

/** `byteCount` is the length that the take's own writes have given the file. */
export async function locateTake(
  fd: number,
  path: string,
  header: TakeHeader,
  byteCount: number,
): Promise<TakeLocation> {
  const stats = await statDescriptor(fd);
  const bytes = await readBytes(fd, 0, header.bytes.length);
  if (stats.size < byteCount || fingerprint({ ...header, bytes }) !== fingerprint(header))
    return { kind: 'overwritten' };
  const identity = identityOf(stats);
  if ((await identityAt(path)) === identity) return { kind: 'there' };
  const moved = stats.nlink > 0 ? await findMoved(fd, path, identity) : null;
  return moved ? { kind: 'moved', path: moved } : { kind: 'gone' };
}
