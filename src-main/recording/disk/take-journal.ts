import { randomUUID } from 'node:crypto';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { frame } from '../../api/call';
import type { TakeMarker } from '../../api/calls/recording-calls';
import { writeAll, type Disk, type DiskFile } from './disk-io';

export const JOURNAL_EXTENSION = '.jsonl';

export function journalFolder(dataFolder: string): string {
  return join(dataFolder, 'unfinished-takes');
}

export function newJournalPath(dataFolder: string): string {
  return join(journalFolder(dataFolder), `${Date.now()}-${randomUUID()}${JOURNAL_EXTENSION}`);
}

/** The journal of the second copy of a file. It sorts after that of the first. */
export function secondJournalPath(firstPath: string): string {
  return `${firstPath.slice(0, -JOURNAL_EXTENSION.length)}.second${JOURNAL_EXTENSION}`;
}

/** Version 1 is the same, without `name` entries. */
const VERSION = 2;

/** The first line of a journal. A journal has one JSON object on each line, and every later line is an `entry`. */
const firstLine = v.object({ version: v.picklist([1, VERSION]), path: v.string(), fingerprint: v.string() });
const entry = v.union([
  v.object({ marker: v.object({ frame, label: v.string(), kind: v.picklist(['user', 'gap']) }) }),
  /** A new label for the marker that was added at this place in the order. */
  v.object({ name: v.object({ index: frame, label: v.string() }) }),
  /** The current path and identity of the take's file. A later `place` replaces an earlier one. */
  v.object({ place: v.object({ path: v.string(), identity: v.string() }) }),
  /** The final frame count, written before any markers are appended to the file. `audio` fingerprints those frames. */
  v.object({ end: frame, audio: v.optional(v.string()) }),
]);

export interface JournalContents extends v.InferOutput<typeof firstLine> {
  readonly markers: TakeMarker[];
  readonly identity?: string;
  readonly end?: { readonly frameCount: number; readonly audio?: string };
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return null;
  }
}

/** Null if the first line is damaged or from a later version. Any other line that a crash cut short is skipped. */
export function parseJournal(text: string): JournalContents | null {
  const [first, ...rest] = text.split('\n').map(parseLine);
  if (!v.is(firstLine, first)) return null;
  const entries = rest.filter((line) => v.is(entry, line));
  const labels = new Map(entries.flatMap((line) => ('name' in line ? [[line.name.index, line.name.label]] : [])));
  const markers = entries
    .flatMap((line) => ('marker' in line ? [line.marker] : []))
    .map((marker, index) => ({ ...marker, label: labels.get(index) ?? marker.label }));
  const place = entries.filter((line) => 'place' in line).at(-1)?.place;
  const last = entries.find((line) => 'end' in line);
  return { ...first, ...place, markers, end: last && { frameCount: last.end, audio: last.audio } };
}

/**
 * A small file with what the next launch needs to finish a take after a crash: its path, its markers and its length.
 * The audio does not depend on it, so its errors are logged and never stop the take.
 */
export class TakeJournal {
  #file: DiskFile | undefined;
  #byteCount = 0;
  #syncedBytes = 0;
  #lastStep: Promise<void> = Promise.resolve();

  constructor(
    private readonly disk: Disk,
    private readonly path: string,
    private readonly logError: (error: unknown) => void,
  ) {}

  begin(path: string, fingerprint: string): Promise<void> {
    void this.#enqueue(async () => {
      await this.disk.prepareFolder(dirname(this.path));
      this.#file = await this.disk.create(this.path);
    });
    return this.add({ version: VERSION, path, fingerprint });
  }

  /** Resolves once the line is written. It survives a power cut only after `sync`. */
  add(line: v.InferInput<typeof entry | typeof firstLine>): Promise<void> {
    return this.#enqueue(async () => {
      const bytes = new TextEncoder().encode(`${JSON.stringify(line)}\n`);
      if (this.#file) await writeAll(this.#file, bytes, this.#byteCount);
      this.#byteCount += bytes.length;
    });
  }

  async sync(): Promise<void> {
    await this.#lastStep;
    if (this.#syncedBytes === this.#byteCount) return;
    this.#syncedBytes = this.#byteCount;
    await this.#file?.sync().catch(this.logError);
  }

  close({ keep }: { keep: boolean }): Promise<void> {
    return this.#enqueue(async () => {
      await this.#file?.close();
      if (!keep) await this.disk.remove(this.path);
    });
  }

  #enqueue(step: () => Promise<void>): Promise<void> {
    return (this.#lastStep = this.#lastStep.then(step).catch(this.logError));
  }
}
