// Detects that another program has moved, deleted or overwritten the file of a running take.
import { read } from 'node:fs';
import { readdir, readlink } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { identityAt, identityOf, statDescriptor } from '../../files/file-stamp';
import { headerFingerprint, type TakeHeader } from '../../wav/take-header';

/** Matches a path in the trash. A take that was moved there counts as deleted. */
const TRASH = /[\\/](?:\.?Trash(?:-\d+|es)?|\$Recycle\.Bin)[\\/]/i;
const MAX_FILES_SEARCHED = 5000;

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

/** Searches for a moved file by identity: in its old folder, that folder's parent, and the subfolders of both. */
export async function searchNear(oldPath: string, identity: string): Promise<string | null> {
  const [folder, parent] = [dirname(oldPath), dirname(dirname(oldPath))];
  const places = [folder, ...(await listFolder(folder)).folders, parent, ...(await listFolder(parent)).folders];
  let searched = 0;
  for (const place of new Set(places)) {
    for (const path of (await listFolder(place)).files) {
      if (++searched > MAX_FILES_SEARCHED) return null;
      if ((await identityAt(path)) === identity) return path;
    }
  }
  return null;
}

/**
 * The new path of a moved file. Only Linux reports the current path of an open file, so other systems need a search.
 */
async function findMoved(fd: number, oldPath: string, identity: string): Promise<string | null> {
  const reported = await readlink(`/proc/self/fd/${fd}`).catch(() => null);
  const path = reported && (await identityAt(reported)) === identity ? reported : await searchNear(oldPath, identity);
  // Network drives delete an open file by renaming it to a hidden name, so a hidden file counts as deleted.
  return path && !TRASH.test(path) && !basename(path).startsWith('.') ? path : null;
}

/** Checks whether the open file is intact and still at `path`. `byteCount` is how much the take has written to it. */
export async function locateTake(
  fd: number,
  path: string,
  header: TakeHeader,
  byteCount: number,
): Promise<TakeLocation> {
  const stats = await statDescriptor(fd);
  const bytes = await readBytes(fd, 0, header.bytes.length);
  if (stats.size < byteCount || headerFingerprint({ ...header, bytes }) !== headerFingerprint(header))
    return { kind: 'overwritten' };
  const identity = identityOf(stats);
  if ((await identityAt(path)) === identity) return { kind: 'there' };
  const moved = stats.nlink > 0 ? await findMoved(fd, path, identity) : null;
  return moved ? { kind: 'moved', path: moved } : { kind: 'gone' };
}
