import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import * as v from 'valibot';
import { frame } from '../api/call';
import type { TakeMarker } from '../api/recording-calls';
import { writeAll, type Disk, type DiskFile } from './disk';

export const JOURNAL_EXTENSION = '.jsonl';

export function journalFolder(dataFolder: string): string {
  return join(dataFolder, 'unfinished-takes');
}

/** One JSON object a line. The opening comes first. `end` is written before anything follows the audio in the file. */
const opening = v.object({ version: v.literal(1), path: v.string(), fingerprint: v.string() });
const entry = v.union([
  v.object({ marker: v.object({ frame, label: v.string(), kind: v.picklist(['user', 'gap']) }) }),
  v.object({ end: frame }),
]);

export interface JournalContents extends v.InferOutput<typeof opening> {
  readonly markers: TakeMarker[];
  readonly endFrame?: number;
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
  return { ...first, markers, endFrame: entries.find((line) => 'end' in line)?.end };
}

/** Holds what the next launch needs to finish a take. It is only a help, so its faults are logged and stop nothing. */
export class TakeJournal {
  readonly #path: string;
  #file: DiskFile | undefined;
  #byteCount = 0;
  #syncedBytes = 0;
  #lastStep: Promise<void> = Promise.resolve();

  constructor(
    private readonly disk: Disk,
    private readonly dataFolder: string,
    private readonly logError: (error: unknown) => void,
  ) {
    this.#path = join(journalFolder(dataFolder), `${Date.now()}-${randomUUID()}${JOURNAL_EXTENSION}`);
  }

  begin(path: string, fingerprint: string): Promise<void> {
    void this.#inTurn(async () => {
      await this.disk.prepareFolder(journalFolder(this.dataFolder));
      this.#file = await this.disk.create(this.#path);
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
      if (!keep) await this.disk.remove(this.#path);
    });
  }

  #inTurn(step: () => Promise<void>): Promise<void> {
    return (this.#lastStep = this.#lastStep.then(step).catch(this.logError));
  }
}
