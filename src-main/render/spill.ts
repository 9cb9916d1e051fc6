import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import { join } from 'node:path';
import { explain } from '../core/error';
import { piecesOf } from '../document/pieces';
import { checkRoom } from '../files/drive-space';
import { makeFolder } from '../files/paths';
import { fileSource } from '../wav/bytes';
import { parseWav } from '../wav/parse';
import { leastBytesOf, type Output } from './write/output';
import type { Runner } from './runner';
import { snapshotOf, type Snapshot, type SourceHandle } from './snapshot';
import { writeOutput } from './write/write-output';

const SPILL_SOURCE_ID = 1;

/** The result of part of a chain, in a scratch file that lasts until `close`. */
export interface Spill {
  readonly audio: Snapshot;
  close(): Promise<void>;
}

/** Makes a WAV that has no name: it is unlinked at once, so that not even a crash leaves it behind. */
export async function writeScratch(
  folder: string,
  byteCount: number,
  write: (fd: number) => Promise<unknown>,
): Promise<{ handle: SourceHandle; close(): Promise<void> }> {
  const path = join(folder, `riffle-${randomUUID()}.spill`);
  let opened: fs.FileHandle | undefined;
  try {
    await makeFolder(folder, 0o700);
    await checkRoom(folder, byteCount);
    const file = (opened = await fs.open(path, 'wx+', 0o600));
    await fs.unlink(path);
    await write(file.fd);
    const { mtimeNs } = await file.stat({ bigint: true });
    const layout = parseWav(fileSource(file.fd), 'processed audio');
    return { handle: { fd: file.fd, layout, modifiedNs: String(mtimeNs) }, close: () => file.close() };
  } catch (error) {
    await opened?.close();
    throw explain(error, `write the processed audio to ${folder}`);
  }
}

export async function spillToScratch(output: Output, folder: string, runner: Runner, weight: number): Promise<Spill> {
  const { handle, close } = await writeScratch(folder, leastBytesOf(output), (fd) =>
    writeOutput(output, fd, runner, weight),
  );
  const { frameCount, format } = handle.layout;
  return {
    audio: snapshotOf(piecesOf(SPILL_SOURCE_ID, 0, frameCount), format, new Map([[SPILL_SOURCE_ID, handle]])),
    close,
  };
}
