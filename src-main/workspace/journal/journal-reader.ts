import fs from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { damagedJournal, parseLine, splitJournal, type EntryOf, type JournalEntry } from './journal-format';
import { withFileSource } from './version-1';

const YIELD_EVERY_MS = 10;

export interface JournalContents {
  readonly start: EntryOf<'start'>;
  readonly entries: readonly JournalEntry[];
  /** The latest entry for each source. */
  readonly sources: EntryOf<'source'>[];
  /** Where its last whole line ends, and so where the next one goes. */
  readonly byteCount: number;
}

/** Visits each item, and yields to the event loop now and then, so that a long journal does not block the main thread. */
export async function forEachYielding<Item>(items: readonly Item[], visit: (item: Item) => void): Promise<void> {
  let since = performance.now();
  for (const item of items) {
    visit(item);
    if (performance.now() - since < YIELD_EVERY_MS) continue;
    await nextTurn();
    since = performance.now();
  }
}

/** Null for a journal that a crash left empty. Throws for one that is damaged, or from a newer version. */
export async function readJournal(path: string): Promise<JournalContents | null> {
  const bytes = await fs.readFile(path);
  if (bytes.length === 0) return null;
  const { lines, byteCount } = splitJournal(bytes);
  const stored: JournalEntry[] = [];
  await forEachYielding(lines, (line) => stored.push(parseLine(line)));
  const start = stored.find((entry) => entry.type === 'start');
  if (!start) throw damagedJournal();
  const original = stored.filter((entry) => entry.type === 'source').find(({ id }) => id === start.originalId);
  const entries = stored.flatMap((entry) => withFileSource(entry, original));
  const sources = new Map(entries.flatMap((entry) => (entry.type === 'source' ? [[entry.id, entry]] : [])));
  return { start, entries, sources: [...sources.values()], byteCount };
}
