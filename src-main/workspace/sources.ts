import { rm } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { RiffleError } from '../core/error';
import { sourceChanged, sourceIdsIn, type SourceTable } from '../document/snapshot';
import { closeDescriptor, openDescriptor } from '../document/source-file';
import { stampOf } from './file-stamp';
import type { Source } from './source';

const IDLE_POLL_MS = 5;
/** New reads hold back this long for a source that is waiting to close: enough for a gap, too little to stall playback. */
const GIVE_WAY_MS = 100;

/** The open sources, which tabs and the clipboard share. */
export class Sources {
  private readonly all = new Map<number, Source>();
  private readonly closing = new Set<Promise<void>>();
  /** Set while some are waiting to close for a moment, or are closed. */
  private pause: { sources: readonly Source[]; ended: Promise<unknown> } | null = null;

  constructor(private readonly events: { removed(id: number): void; failed(error: unknown): void }) {}

  /** The caller has the first hold. */
  add(source: Source): Source {
    this.all.set(source.id, source);
    return source;
  }

  get(id: number): Source | undefined {
    return this.all.get(id);
  }

  list(): Source[] {
    return [...this.all.values()];
  }

  isLost(id: number): boolean {
    return this.all.get(id)?.isStale ?? true;
  }

  /** With the sources that their kept channels come from, where those are still whole. */
  withKept(ids: Iterable<number>): Set<number> {
    const found = new Set(ids);
    for (const id of found) {
      const kept = this.all.get(id)?.kept;
      if (kept) for (const other of sourceIdsIn(kept.runs)) if (!this.isLost(other)) found.add(other);
    }
    return found;
  }

  hold(ids: Iterable<number>): void {
    for (const id of ids) {
      const source = this.all.get(id);
      if (source) source.holdCount++;
    }
  }

  release(ids: Iterable<number>): void {
    for (const id of ids) {
      const source = this.all.get(id);
      if (!source || --source.holdCount > 0) continue;
      this.all.delete(id);
      this.events.removed(id);
      const closed = this.discard(source)
        .catch(this.events.failed)
        .finally(() => this.closing.delete(closed));
      this.closing.add(closed);
    }
  }

  /** Gives up the first hold on a new source once `work` has had its chance to keep it. */
  async using<Result>(source: Source, work: (source: Source) => Result | Promise<Result>): Promise<Result> {
    try {
      return await work(source);
    } finally {
      this.release([source.id]);
    }
  }

  /** Lends descriptors, which stay open until `work` settles. */
  async lend<Result>(
    ids: Iterable<number>,
    work: (table: SourceTable) => Promise<Result>,
    forSaving = false,
  ): Promise<Result> {
    const wanted = forSaving ? this.withKept(ids) : new Set(ids);
    const sources = [...wanted].map((id) => this.usable(id));
    this.hold(wanted);
    try {
      if (this.pause?.sources.some(({ id }) => wanted.has(id)))
        await Promise.race([this.pause.ended, sleep(GIVE_WAY_MS)]);
      while (this.pause && sources.some(({ fd }) => fd === null)) await this.pause.ended;
      const table = new Map(sources.map((source) => [source.id, source.handle(forSaving)]));
      for (const source of sources) source.readerCount++;
      try {
        return await work(table);
      } finally {
        for (const source of sources) source.readerCount--;
      }
    } finally {
      this.release(wanted);
    }
  }

  /** Closes sources as soon as nothing is reading them, runs `action`, and opens each again at its path. */
  async whileClosed(sources: readonly Source[], action: () => Promise<void>, check: () => void): Promise<void> {
    while (this.pause) await this.pause.ended;
    const open = sources.filter(({ id }) => this.all.has(id));
    this.hold(open.map(({ id }) => id));
    const done = this.closeFor(open, action, check).finally(() => {
      this.release(open.map(({ id }) => id));
      this.pause = null;
    });
    this.pause = { sources: open, ended: Promise.allSettled([done]) };
    await done;
  }

  /** Resolves once every released source is closed and its scratch file is gone. */
  async settled(): Promise<void> {
    await Promise.all(this.closing);
  }

  /** What is still held keeps its scratch file, for the next launch. */
  async dispose(): Promise<void> {
    await this.settled();
    const sources = this.list();
    this.all.clear();
    await Promise.all(sources.map(close));
  }

  private usable(id: number): Source {
    const source = this.all.get(id);
    if (!source)
      throw new RiffleError('source-changed', 'Some of this audio came from a file that is gone. Undo that edit.');
    if (source.isStale) throw sourceChanged(source.layout.name);
    return source;
  }

  private async closeFor(sources: readonly Source[], action: () => Promise<void>, check: () => void): Promise<void> {
    while (sources.some(({ readerCount }) => readerCount > 0)) {
      check();
      await sleep(IDLE_POLL_MS);
    }
    try {
      await Promise.all(sources.map(close));
      await action();
    } finally {
      for (const source of sources) await this.reopen(source);
    }
  }

  private async reopen(source: Source): Promise<void> {
    try {
      const fd = await openDescriptor(source.path);
      source.stamp = await stampOf(fd).finally(() => (source.fd = fd));
    } catch (error) {
      source.isStale = true;
      this.events.failed(error);
    }
  }

  private async discard(source: Source): Promise<void> {
    await close(source);
    if (source.isScratch) await rm(source.path, { force: true });
  }
}

async function close(source: Source): Promise<void> {
  const { fd } = source;
  source.fd = null;
  if (fd !== null) await closeDescriptor(fd);
}
