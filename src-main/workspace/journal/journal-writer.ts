import fs, { type FileHandle } from 'node:fs/promises';
import { explain, ignoring } from '../../core/error';
import { syncFolder } from '../../files/paths';
import { JOURNAL_HEADER, journalLine, type JournalEntry } from './journal-format';
import type { UnsavedFolder } from './unsaved-folder';

/** How long after a write the journal is synced. An entry survives a crash at once, and a power cut after this. */
const SYNC_DELAY_MS = 500;

/** Gives a journal today's version. That must be on disk before any line that an earlier version would misread. */
async function migrateHeader(handle: FileHandle): Promise<void> {
  const { buffer } = await handle.read({ buffer: Buffer.alloc(JOURNAL_HEADER.length), position: 0 });
  if (buffer.toString() === JOURNAL_HEADER) return;
  await handle.write(JOURNAL_HEADER, 0);
  await handle.datasync();
}

/** Appends one document's edits to a file. Nothing is written until there is something to lose. */
export class JournalWriter {
  /** The entries that are not on disk yet. */
  private readonly pending: JournalEntry[] = [];
  private readonly afterWriting: (() => void)[] = [];
  private handle: FileHandle | null = null;
  private queue: Promise<void> = Promise.resolve();
  private syncTimer: NodeJS.Timeout | undefined;
  private fault: unknown = null;
  private isClosed = false;
  /** Whether entries go to disk. It starts with the first edit, or when the tab has the only copy of its audio. */
  isActive: boolean;

  /** `byteCount` is above 0 to continue an existing journal. `failed` is called once for each run of failed writes. */
  constructor(
    private readonly folder: UnsavedFolder,
    readonly name: string,
    private byteCount: number,
    private readonly failed: (error: unknown) => void,
  ) {
    this.isActive = byteCount > 0;
  }

  append(entry: JournalEntry): void {
    this.pending.push(entry);
    this.isActive ||= entry.type === 'change';
    if (this.isActive) void this.flush();
  }

  /** Resolves when all entries so far are written, or have failed. What failed is tried again by the next flush. */
  flush(): Promise<void> {
    return this.enqueue(async () => {
      if (this.isClosed) return;
      while (this.isActive && this.pending.length > 0) await this.writePending();
      for (const action of this.afterWriting.splice(0)) action();
    });
  }

  /** Runs `action` once every entry so far is on disk, which a full disk can delay, or once the journal is removed. */
  onceWritten(action: () => void): void {
    this.afterWriting.push(action);
    void this.flush();
  }

  /** Flushes, and throws if any entry is still not on disk. */
  async confirmWritten(): Promise<void> {
    await this.flush();
    if (this.pending.length > 0) throw explain(this.fault, `keep a record of the edits in ${this.folder.path}`);
  }

  /** Flushes and closes the journal, and leaves its file for the next launch. */
  async close(): Promise<void> {
    await this.flush();
    await this.sync();
    await this.enqueue(() => this.closeFile());
  }

  async remove(): Promise<void> {
    this.isClosed = true;
    await this.queue;
    await this.closeFile();
    if (this.isActive) await fs.unlink(this.folder.pathOf(this.name)).catch(ignoring('ENOENT', 'ENOTDIR'));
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

  /** Syncs outside the queue, so that a drive which is busy with a long save does not delay the next write. */
  private async sync(): Promise<void> {
    this.syncTimer = undefined;
    await this.handle?.datasync().catch(this.fail);
  }

  private async closeFile(): Promise<void> {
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
    try {
      if (this.byteCount > 0) await migrateHeader(handle);
    } catch (error) {
      await handle.close();
      throw error;
    }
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
