import { rm } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { Cancelled, RiffleError } from '../../core/error';
import { closeDescriptor, openDescriptor } from '../../files/descriptors';
import { sameVersion, stampOf } from '../../files/file-stamp';
import { addFileUser } from '../../files/file-users';
import { sourceIdsIn } from '../../render/runs';
import { sourceChanged, type SourceHandle, type SourceTable } from '../../render/snapshot';
import type { Source } from './source';

const IDLE_POLL_MS = 5;
/** How long a new read waits for a source that is about to close. It lets the close happen, and does not stall playback. */
const READ_DELAY_MS = 100;

/** The sources that tabs, the clipboard, jobs and waiting journals share. Each counts as a user of its file. */
export class SourceRegistry {
  /** Goes up whenever a source is lost, found or given a new date, so that a read which failed knows to try again. */
  revision = 0;
  private readonly all = new Map<number, Source>();
  private readonly endUses = new Map<Source, () => void>();
  private readonly opening = new Map<Source, Promise<void>>();
  private readonly closing = new Set<Promise<void>>();
  /** The sources that `whileClosed` is about to close, or has closed. */
  private pause: { sources: readonly Source[]; ended: Promise<unknown> } | null = null;

  constructor(private readonly events: { removed(id: number): void; failed(error: unknown): void }) {}

  /** Registers a source. The caller has the first reference, and must release it. */
  add(source: Source): Source {
    this.all.set(source.id, source);
    this.endUses.set(source, addFileUser(source));
    return source;
  }

  get(id: number): Source | undefined {
    return this.all.get(id);
  }

  list(): Source[] {
    return [...this.all.values()];
  }

  readonly isLost = (id: number): boolean => this.all.get(id)?.status !== 'ready';

  /** Why a lost source cannot be read. */
  lostError(id: number): RiffleError {
    const unknown = (): RiffleError =>
      new RiffleError('source-changed', 'Some of this audio came from a file that is gone. Undo that edit.');
    return this.all.get(id)?.lostError() ?? unknown();
  }

  /** The given sources, and those that their untouched channels are copied from, unless the latter are lost. */
  withUntouchedSources(ids: Iterable<number>): Set<number> {
    const found = new Set(ids);
    for (const id of found) {
      const untouched = this.all.get(id)?.untouched;
      if (untouched) for (const other of sourceIdsIn(untouched.runs)) if (!this.isLost(other)) found.add(other);
    }
    return found;
  }

  retain(ids: Iterable<number>): void {
    for (const id of ids) {
      const source = this.all.get(id);
      if (source) source.retainCount++;
    }
  }

  release(ids: Iterable<number>): void {
    for (const id of ids) {
      const source = this.all.get(id);
      if (!source || --source.retainCount > 0) continue;
      this.forget(source);
      this.events.removed(id);
      const closed = this.discard(source)
        .catch(this.events.failed)
        .finally(() => this.closing.delete(closed));
      this.closing.add(closed);
    }
  }

  /** Runs `work`, then releases the new source. It is deleted unless `work` added it to a document. */
  async releaseAfter<Result>(source: Source, work: (source: Source) => Result | Promise<Result>): Promise<Result> {
    try {
      return await work(source);
    } finally {
      this.release([source.id]);
    }
  }

  /** Lends `work` a handle for each source. The descriptors stay open until it settles. */
  async lend<Result>(
    ids: Iterable<number>,
    work: (table: SourceTable) => Promise<Result>,
    { forSaving } = { forSaving: false },
  ): Promise<Result> {
    const wanted = forSaving ? this.withUntouchedSources(ids) : new Set(ids);
    const sources = [...wanted].map((id) => this.ready(id));
    this.borrow(sources, 1);
    try {
      if (this.isPaused(...sources)) await Promise.race([this.pause?.ended, sleep(READ_DELAY_MS)]);
      for (let closed; (closed = sources.find(({ fd }) => fd === null));) {
        await (this.isPaused(closed) ? this.pause?.ended : this.open(closed));
      }
      const table = new Map(sources.map((source) => [source.id, source.handle(forSaving)]));
      return await whileCounted(sources, () => work(table));
    } catch (error) {
      if (!(error instanceof Cancelled)) for (const source of sources) source.readFault = error;
      throw error;
    } finally {
      this.borrow(sources, -1);
    }
  }

  lendOne<Result>(id: number, work: (handle: SourceHandle) => Promise<Result>): Promise<Result> {
    return this.lend([id], (table) => work([...table.values()][0]));
  }

  /** Whether `whileClosed` is about to close any of these, or has closed it. */
  isPaused(...sources: Source[]): boolean {
    return sources.some((source) => this.pause?.sources.includes(source));
  }

  /** Runs `look` on a source in any state, open or not, and keeps its descriptor from closing meanwhile. */
  async inspect<Result>(source: Source, look: () => Promise<Result>): Promise<Result> {
    this.borrow([source], 1);
    try {
      return await whileCounted([source], look);
    } finally {
      this.borrow([source], -1);
    }
  }

  /** Opens a closed source at its path. Throws if the file there has changed. */
  open(source: Source): Promise<void> {
    if (source.fd !== null) return Promise.resolve();
    const opened = this.opening.get(source) ?? reopen(source).finally(() => this.opening.delete(source));
    this.opening.set(source, opened);
    return opened;
  }

  /** Closes a source until it is next read, unless it is in use now. */
  async closeIfIdle(source: Source): Promise<void> {
    if (source.borrowCount === 0) await close(source);
  }

  /** Closes sources as soon as nothing is reading them, runs `action`, and opens those that are still needed. */
  async whileClosed(sources: readonly Source[], action: () => unknown, check = (): void => undefined): Promise<void> {
    while (this.pause) await this.pause.ended;
    const open = sources.filter(({ id }) => this.all.has(id));
    this.borrow(open, 1);
    const done = this.closeFor(open, action, check).finally(() => {
      this.borrow(open, -1);
      this.pause = null;
    });
    this.pause = { sources: open, ended: Promise.allSettled([done]) };
    await done;
  }

  /** Resolves once every released source is closed and its scratch file is gone. */
  async settled(): Promise<void> {
    await Promise.all(this.closing);
  }

  /** Closes every source. Those that are still retained keep their scratch files, for the next launch. */
  async dispose(): Promise<void> {
    await this.settled();
    const sources = this.list();
    for (const source of sources) this.forget(source);
    await Promise.all(sources.map(close));
  }

  private ready(id: number): Source {
    const source = this.all.get(id);
    if (source?.status !== 'ready') throw this.lostError(id);
    return source;
  }

  /** Takes or gives back a temporary reference, which lasts for one read. */
  private borrow(sources: readonly Source[], step: 1 | -1): void {
    for (const source of sources) source.borrowCount += step;
    const ids = sources.map(({ id }) => id);
    if (step > 0) this.retain(ids);
    else this.release(ids);
  }

  private forget(source: Source): void {
    this.all.delete(source.id);
    this.endUses.get(source)?.();
    this.endUses.delete(source);
  }

  private async closeFor(sources: readonly Source[], action: () => unknown, check: () => void): Promise<void> {
    while (sources.some((source) => source.readerCount > 0 || this.opening.has(source))) {
      check();
      await sleep(IDLE_POLL_MS);
    }
    try {
      await Promise.all(sources.map(close));
      await action();
    } finally {
      const needed = sources.filter(({ status, isEjectable }) => status === 'ready' && !isEjectable);
      // A source that does not open stays closed, and the next check of the disk finds out why.
      await Promise.allSettled(needed.map((source) => this.open(source)));
    }
  }

  private async discard(source: Source): Promise<void> {
    await close(source);
    if (source.isScratch) await rm(source.path, { force: true });
  }
}

async function whileCounted<Result>(sources: readonly Source[], read: () => Promise<Result>): Promise<Result> {
  for (const source of sources) source.readerCount++;
  try {
    return await read();
  } finally {
    for (const source of sources) source.readerCount--;
  }
}

async function reopen(source: Source): Promise<void> {
  const fd = await openDescriptor(source.path);
  try {
    const now = await stampOf(fd, source.stamp);
    if (!sameVersion(now, source.stamp)) throw sourceChanged(source.name);
    source.stamp = { ...now, digest: source.stamp.digest };
    source.fd = fd;
  } catch (error) {
    await closeDescriptor(fd);
    throw error;
  }
}

async function close(source: Source): Promise<void> {
  const { fd } = source;
  source.fd = null;
  // The descriptor is read-only, so a failed close, as on a drive that has gone, loses nothing.
  if (fd !== null) await closeDescriptor(fd).catch(() => undefined);
}
