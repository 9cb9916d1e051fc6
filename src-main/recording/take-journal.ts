import { randomUUID } from 'node:crypto';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { frame } from '../api/call';
import type { TakeMarker } from '../api/recording-calls';
import { writeAll, type Disk, type DiskFile } from './disk';

export const JOURNAL_EXTENSION = '.jsonl';

export function journalFolder(dataFolder: string): string {
  return join(dataFolder, 'unfinished-takes');
}

export function newJournalPath(dataFolder: string): string {
  return join(journalFolder(dataFolder), `${Date.now()}-${randomUUID()}${JOURNAL_EXTENSION}`);
}

/** One JSON object a line. The opening comes first. */
const opening = v.object({ version: v.literal(1), path: v.string(), fingerprint: v.string() });
const entry = v.union([
  v.object({ marker: v.object({ frame, label: v.string(), kind: v.picklist(['user', 'gap']) }) }),
  /** Where the take's file is from now on. */
  v.object({ place: v.object({ path: v.string(), identity: v.string() }) }),
  /** Written before anything follows the audio in the file. `audio` is a fingerprint of those frames. */
  v.object({ end: frame, audio: v.optional(v.string()) }),
]);

export interface JournalContents extends v.InferOutput<typeof opening> {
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

/** Null when the opening is damaged or from a later version. A line that a crash tore is passed over. */
export function parseJournal(text: string): JournalContents | null {
  const [first, ...rest] = text.split('\n').map(parseLine);
  if (!v.is(opening, first)) return null;
  const entries = rest.filter((line) => v.is(entry, line));
  const markers = entries.flatMap((line) => ('marker' in line ? [line.marker] : []));
  const place = entries.filter((line) => 'place' in line).at(-1)?.place;
  const last = entries.find((line) => 'end' in line);
  return { ...first, ...place, markers, end: last && { frameCount: last.end, audio: last.audio } };
}

/** Holds what the next launch needs to finish a take. It is only a help, so its faults are logged and stop nothing. */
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
    void this.#inTurn(async () => {
      await this.disk.prepareFolder(dirname(this.path));
      this.#file = await this.disk.create(this.path);
    });
    return this.add({ version: 1, path, fingerprint });
  }

  /** Resolves once the line is written. `sync` makes it outlast a power cut. */
  add(line: v.InferInput<typeof entry | typeof opening>): Promise<void> {
    return this.#inTurn(async () => {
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
    return this.#inTurn(async () => {
      await this.#file?.close();
      if (!keep) await this.disk.remove(this.path);
    });
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    return (this.#lastStep = this.#lastStep.then(step).catch(this.logError));
  }
}
