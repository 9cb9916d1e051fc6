import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import { basename } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { sameVersion } from '../../files/file-stamp';
import type { WavLayout } from '../../wav/layout';
import { damagedJournal, parseLine, splitJournal, type EntryOf, type JournalEntry } from './journal-format';

const BREATH_MS = 10;

export interface JournalContents {
  readonly start: EntryOf<'start'>;
  readonly entries: readonly JournalEntry[];
  /** The latest entry for each source. */
  readonly sources: EntryOf<'source'>[];
  /** The length of its whole lines, which is where the next one goes. */
  readonly byteCount: number;
}

/** Keeps the main thread responsive through a long journal. */
export async function eachInTurn<Item>(items: readonly Item[], visit: (item: Item) => void): Promise<void> {
  let since = performance.now();
  for (const item of items) {
    visit(item);
    if (performance.now() - since < BREATH_MS) continue;
    await breathe();
    since = performance.now();
  }
}

/** A `file` entry may lack its `sourceId`. The file then gets a source whose id is the same at every launch. */
function withFileSource(entry: JournalEntry, original: EntryOf<'source'> | undefined): JournalEntry[] {
  if (entry.type !== 'file' || entry.file.isImport || entry.file.sourceId) return [entry];
  const { path, stamp } = entry.file;
  const naming = (sourceId: number): JournalEntry => ({ ...entry, file: { ...entry.file, sourceId } });
  if (original && sameVersion(original.stamp, stamp)) return [naming(original.id)];
  const id =
    1 +
    createHash('sha256')
      .update(JSON.stringify([path, stamp]))
      .digest()
      .readUIntBE(0, 5);
  return [{ type: 'source', id, name: basename(path), path, stamp }, naming(id)];
}

/**
 * A journal with no `opening` may come from a version that found less audio in a damaged file than is found now. Its
 * edits count in the frames that it knew, so this cuts the layout back to those.
 */
export function asJournalled(layout: WavLayout, entries: readonly JournalEntry[]): WavLayout {
  const file = entries.find((entry) => entry.type === 'file')?.file;
  if (!file || file.isImport) return layout;
  const byteCount = file.summary.chunks.find((chunk) => chunk.id === 'data' && chunk.byteCount > 0)?.byteCount ?? 0;
  const { blockBytes, framesPerBlock } = layout.format;
  if (byteCount >= layout.dataByteCount) return layout;
  return { ...layout, frameCount: Math.min(layout.frameCount, Math.floor((byteCount / blockBytes) * framesPerBlock)) };
}

/** Null for a journal that a crash left empty. Throws for one that is damaged, or from a newer version. */
export async function readJournal(path: string): Promise<JournalContents | null> {
  const bytes = await fs.readFile(path);
  if (bytes.length === 0) return null;
  const { lines, byteCount } = splitJournal(bytes);
  const stored: JournalEntry[] = [];
  await eachInTurn(lines, (line) => stored.push(parseLine(line)));
  const start = stored.find((entry) => entry.type === 'start');
  if (!start) throw damagedJournal();
  const original = stored.filter((entry) => entry.type === 'source').find(({ id }) => id === start.originalId);
  const entries = stored.flatMap((entry) => withFileSource(entry, original));
  const sources = new Map(entries.flatMap((entry) => (entry.type === 'source' ? [[entry.id, entry]] : [])));
  return { start, entries, sources: [...sources.values()], byteCount };
}
