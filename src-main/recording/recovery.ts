import { closeSync, existsSync, openSync } from 'node:fs';
import { readFile, rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Notice } from '../api/document-views';
import { formatTime } from '../api/time';
import { explain } from '../core/error';
import { fileSource } from '../wav/bytes';
import { WavError } from '../wav/error';
import { isHealthy, type WavLayout } from '../wav/layout';
import { parseWav } from '../wav/parse';
import { takeHeaderOf, type TakeHeader } from '../wav/take';
import type { Disk } from './disk';
import { fingerprint, sealTake } from './take-file';
import { JOURNAL_EXTENSION, journalFolder, parseJournal, type JournalContents } from './take-journal';

export interface Recovery {
  readonly notice: Notice;
  /** The take, when there is one to open. */
  readonly path?: string;
}

/** Finishes each take that still has a journal. One that cannot be finished now keeps its journal for next time. */
export async function recoverTakes(disk: Disk, dataFolder: string): Promise<Recovery[]> {
  const folder = journalFolder(dataFolder);
  const names = (await disk.prepareFolder(folder)).filter((name) => name.endsWith(JOURNAL_EXTENSION));
  const recoveries: Recovery[] = [];
  for (const journalPath of names.sort().map((name) => join(folder, name))) {
    const journal = parseJournal(await readFile(journalPath, 'utf8').catch(() => ''));
    try {
      recoveries.push(await (journal ? finish(disk, journal) : setAside(journalPath)));
      await disk.remove(journalPath);
    } catch (error) {
      const { message } = explain(error, `finish the interrupted take "${journal?.path ?? journalPath}"`);
      recoveries.push(warning(`${message} Riffle will try again the next time it starts.`));
    }
  }
  return recoveries;
}

const warning = (text: string): Recovery => ({ notice: { kind: 'warning', text } });

async function setAside(journalPath: string): Promise<Recovery> {
  await rename(journalPath, `${journalPath}.damaged`);
  return warning('A take was interrupted, and its markers could not be read. Its audio is in your recordings folder.');
}

/** Null when the file is no longer a take. */
function inspect(path: string): { layout: WavLayout; header: TakeHeader } | null {
  const descriptor = openSync(path, 'r');
  try {
    const source = fileSource(descriptor);
    const layout = parseWav(source, basename(path));
    return { layout, header: takeHeaderOf(source, layout) };
  } catch (error) {
    if (error instanceof WavError) return null;
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

async function finish(disk: Disk, journal: JournalContents): Promise<Recovery> {
  const { path, markers, endFrame = Infinity } = journal;
  const name = `"${basename(path)}"`;
  // Without its folder, the take may only be on a drive that is not connected, and the error keeps its journal.
  if (!existsSync(path) && existsSync(dirname(path))) {
    return warning(`The interrupted take ${name} has been moved or deleted, so Riffle could not finish it.`);
  }
  const found = inspect(path);
  if (!found || fingerprint(found.header) !== journal.fingerprint) {
    return warning(`The interrupted take ${name} has been changed since, so Riffle left it as it is.`);
  }

  const { layout, header } = found;
  // Either the crash came just after the take was sealed, or another program has added to it.
  const sealed = isHealthy(layout) && layout.chunks.some(({ offset }) => offset > layout.dataOffset);
  const framesPresent = Math.floor((layout.byteCount - layout.dataOffset) / header.frameBytes);
  const frameCount = sealed ? layout.frameCount : Math.min(framesPresent, endFrame);
  if (!sealed) {
    const file = await disk.reopen(path);
    await sealTake(file, header, frameCount, markers).finally(() => file.close());
  }
  const length = formatTime(frameCount, layout.format.sampleRate, 'clock');
  const marked = markers.length === 0 ? '' : ` and ${markers.length} ${markers.length === 1 ? 'marker' : 'markers'}`;
  return {
    path,
    ...warning(`Recording was interrupted last time. Riffle recovered ${name}, with ${length} of audio${marked}.`),
  };
}
