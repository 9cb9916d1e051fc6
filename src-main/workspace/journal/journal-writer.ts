import fs, { type FileHandle } from 'node:fs/promises';
import { explain, ignoring } from '../../core/error';
import { syncFolder } from '../../files/safe-file';
import { JOURNAL_HEADER, journalLine, type JournalEntry } from './journal-format';
import type { UnsavedFolder } from './unsaved-folder';

/** A write survives a crash of the program at once, and a power cut after this long. */
const SYNC_DELAY_MS = 500;

/** Appends one document's edits to a file. Nothing is written until there is something to lose. */
export class Journal {
  /** Entries become text only when they are written, which for a file that is just looked at is never. */
  private readonly pending: JournalEntry[] = [];
  private readonly afterWriting: (() => void)[] = [];
  private handle: FileHandle | null = null;
  private queue: Promise<void> = Promise.resolve();
  private syncTimer: NodeJS.Timeout | undefined;
  private fault: unknown = null;
  private isClosed = false;
  /** Whether entries go to disk. */
  isLive: boolean;

  /** `byteCount` is above 0 to continue a journal that is already there. `failed` hears once of each run of faults. */
  constructor(
    private readonly folder: UnsavedFolder,
    readonly name: string,
    private byteCount: number,
    private readonly failed: (error: unknown) => void,
  ) {
    this.isLive = byteCount > 0;
  }

  append(entry: JournalEntry): void {
    this.pending.push(entry);
    this.isLive ||= entry.type === 'change';
    if (this.isLive) void this.flush();
  }

  /** Resolves when all entries so far are written, or have failed. What failed is tried again by the next flush. */
  flush(): Promise<void> {
    return this.enqueue(async () => {
      if (this.isClosed) return;
      while (this.isLive && this.pending.length > 0) await this.writePending();
      for (const action of this.afterWriting.splice(0)) action();
    });
  }

  /** Runs `action` once every entry so far is on disk, however long a full disk makes that, or the journal is removed. */
  onceWritten(action: () => void): void {
    this.afterWriting.push(action);
    void this.flush();
  }

  /** Flushes, and throws if any entry is still not on disk. */
  async confirmWritten(): Promise<void> {
    await this.flush();
    if (this.pending.length > 0) throw explain(this.fault, `keep a record of the edits in ${this.folder.path}`);
  }

  /** Leaves the file for the next launch. */
  async close(): Promise<void> {
    await this.flush();
    await this.sync();
    await this.enqueue(() => this.release());
  }

  async remove(): Promise<void> {
    this.isClosed = true;
    await this.queue;
    await this.release();
    if (this.isLive) await fs.unlink(this.folder.pathOf(this.name)).catch(ignoring('ENOENT', 'ENOTDIR'));
    for (const action of this.afterWriting.splice(0)) action();
  }

  private async writePending(): Promise<void> {
    const lines = this.pending.map(journalLine);
    const bytes = Buffer.from((this.byteCount === 0 ? JOURNAL_HEADER : '') + lines.join(''));
    const handle = (this.handle ??= await this.open());
    for (let done = 0; done < bytes.length;) {
      done += (await handle.write(bytes, done, bytes.length - done, this.byteCount + done)).bytesWritten;
    }
    this.byteCount += bytes.length;
    this.pending.splice(0, lines.length);
    this.fault = null;
    this.syncTimer ??= setTimeout(() => void this.sync(), SYNC_DELAY_MS).unref();
  }

  /** Not queued, so that a drive which is busy with a long save does not hold back the next write. */
  private async sync(): Promise<void> {
    this.syncTimer = undefined;
    await this.handle?.datasync().catch(this.fail);
  }

  private async release(): Promise<void> {
    const { handle } = this;
    this.isClosed = true;
    this.handle = null;
    clearTimeout(this.syncTimer);
    await handle?.close();
  }

  private async open(): Promise<FileHandle> {
    const path = this.folder.pathOf(this.name);
    await this.folder.create();
    if (this.byteCount > 0) await fs.truncate(path, this.byteCount);
    const handle = await fs.open(path, this.byteCount > 0 ? 'r+' : 'w', 0o600);
    syncFolder(this.folder.path).catch(this.fail);
    return handle;
  }

  private enqueue(step: () => Promise<void>): Promise<void> {
    return (this.queue = this.queue.then(step).catch(this.fail));
  }

  private readonly fail = (error: unknown): void => {
    if (!this.fault && !this.isClosed) this.failed(error);
    this.fault = error;
  };
}
