import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import { setImmediate as breathe } from 'node:timers/promises';
import { errorMessage, RiffleError } from '../core/error';
import { sourceIdsIn } from '../document/snapshot';
import { openingState, type WavContents } from '../document/source-file';
import { initialState, type DocumentState } from '../document/state';
import { NO_METADATA } from '../wav/metadata/model';
import { checkFile } from './disk-watch';
import type { Engine } from './engine';
import { sameContent, stampAt } from './file-stamp';
import { damagedJournal, loadChange, parseLine, splitJournal, type EntryOf, type JournalEntry } from './journal-format';
import { OpenDocument } from './open-document';
import { findByPath, showDocument } from './opening';
import { scratchName, type Source } from './source';
import { openSource } from './source-opening';
import { isOld } from './unsaved-folder';

const BREATH_MS = 10;

/** Keeps the main thread responsive through a long journal. */
async function eachInTurn<Item>(items: readonly Item[], visit: (item: Item) => void): Promise<void> {
  let since = performance.now();
  for (const item of items) {
    visit(item);
    if (performance.now() - since < BREATH_MS) continue;
    await breathe();
    since = performance.now();
  }
}

/** One launch's work on what earlier ones left behind. */
class Recovery {
  /** Sources that were opened here, with a hold that lasts until all journals have had their turn. */
  private readonly opened = new Map<number, { source: Source; wav: WavContents }>();
  /** Files that a journal which is waiting for its drive still needs. */
  private readonly awaited = new Set<string>();
  private readonly refused: { name: string; reason: string }[] = [];

  constructor(private readonly engine: Engine) {}

  async run(): Promise<void> {
    const { engine } = this;
    const names = engine.folder.leftovers.splice(0);
    for (const name of names) {
      if (name.endsWith('.saving')) await engine.folder.clearUpAfterSave(name).catch(engine.host.logError);
      if (!name.endsWith('.journal')) continue;
      await this.restore(name).catch((error) => {
        engine.host.logError(error);
        this.refused.push({
          name,
          reason:
            error instanceof RiffleError
              ? error.message
              : `Some unsaved edits could not be read (${errorMessage(error)})`,
        });
      });
    }
    if (engine.isDisposed) return;
    await this.tidy(names);
    await engine.folder.removeOldSetAside();
  }

  /** A journal that cannot be used goes aside with all the audio that nothing else claims, since some may be its own. */
  private async tidy(names: readonly string[]): Promise<void> {
    const { engine } = this;
    // Releasing would remove the file of a source that no tab took, and it may have to be set aside.
    for (const { source } of this.opened.values()) if (source.holdCount === 1) source.isScratch = false;
    engine.sources.release(this.opened.keys());
    await engine.sources.settled();
    const claimed = new Set([...this.awaited, ...engine.sources.list().map(({ id }) => scratchName(id))]);
    const unclaimed = names.filter((name) => !name.endsWith('.journal') && !claimed.has(name));
    if (this.refused.length > 0) {
      const audio = unclaimed.filter((name) => name.endsWith('.wav'));
      const folder = await engine.folder.setAside([...this.refused.map(({ name }) => name), ...audio]);
      for (const { reason } of this.refused)
        engine.notify('warning', `${reason}, so they were not restored. What is left of them is in ${folder}.`);
    }
    for (const name of unclaimed) await fs.rm(engine.folder.pathOf(name), { force: true, recursive: true });
  }

  /** Null when the source has changed, and 'missing' when its file may only be out of reach. */
  private async find({ id, name, path, stamp, kept }: EntryOf<'source'>): Promise<WavContents | 'missing' | null> {
    const known = this.opened.get(id);
    if (known) return known.wav;
    const scratchPath = this.engine.folder.pathOf(scratchName(id));
    const scratch = await stampAt(scratchPath);
    const now = scratch ?? (path === null ? null : await stampAt(path).catch(() => null));
    if (!now) return path === null ? null : 'missing';
    // A copy has a time of its own.
    const isCopy = scratch && scratch.identity !== stamp.identity;
    if (!sameContent(now, isCopy ? { ...stamp, modifiedNs: now.modifiedNs } : stamp)) return null;
    const opened = await openSource(this.engine, {
      id,
      name,
      path: scratch || path === null ? scratchPath : path,
      isScratch: scratch !== null,
      isOwn: path === null,
      kept: kept && { channels: kept.channels, runs: Float64Array.from(kept.runs) },
    });
    this.opened.set(id, opened);
    return opened.wav;
  }

  private async initialStateOf(
    start: EntryOf<'start'>,
    sources: Map<number, EntryOf<'source'>>,
  ): Promise<DocumentState | 'missing' | null> {
    if (start.originalId === null && start.format) return initialState(null, start.format, NO_METADATA);
    const original = sources.get(start.originalId ?? 0);
    if (!original) throw damagedJournal();
    const wav = await this.find(original);
    return wav === 'missing' || !wav ? wav : openingState(original.id, wav, start.format);
  }

  private async restore(name: string): Promise<void> {
    const { engine } = this;
    const path = engine.folder.pathOf(name);
    const bytes = await fs.readFile(path);
    if (bytes.length === 0) return fs.rm(path);
    const { lines, byteCount } = splitJournal(bytes);
    const entries: JournalEntry[] = [];
    await eachInTurn(lines, (line) => entries.push(parseLine(line)));
    const start = entries.find((entry) => entry.type === 'start');
    if (!start) throw damagedJournal();
    const firstChange = entries.findIndex(({ type }) => type === 'change');
    if (firstChange < 0) return fs.rm(path);
    const sources = new Map(entries.flatMap((entry) => (entry.type === 'source' ? [[entry.id, entry]] : [])));

    const initial = await this.initialStateOf(start, sources);
    // Everything was saved, so only the undo history is at stake.
    if ((initial === 'missing' || !initial) && entries.at(-1)?.type === 'file') return fs.rm(path);
    if (initial === 'missing') return this.postpone(path, start, sources);
    if (!initial)
      throw new RiffleError('source-changed', `"${start.name}" has changed since its unsaved edits were made`);
    const journal = engine.newJournal(name, start.name, byteCount);
    const document = new OpenDocument(randomUUID(), start, initial, journal, engine.sources);
    await eachInTurn(entries, (entry) => replay(document, entry));
    const wasSaved = entries.slice(firstChange).some(({ type }) => type === 'file');
    if (!document.isDirty && !wasSaved) return fs.rm(path);

    await this.holdSources(document, sources);
    await this.show(document);
  }

  /** One that cannot be found makes the steps that use it stale, and leaves the rest whole. */
  private async holdSources(document: OpenDocument, sources: Map<number, EntryOf<'source'>>): Promise<void> {
    const needed = document.neededSourceIds();
    for (const id of needed) {
      const source = sources.get(id);
      if (!source) continue;
      await this.find(source).catch(this.engine.host.logError);
      for (const other of sourceIdsIn(Float64Array.from(source.kept?.runs ?? []))) needed.add(other);
    }
    document.holdSources(needed);
  }

  private async postpone(
    path: string,
    start: EntryOf<'start'>,
    sources: Map<number, EntryOf<'source'>>,
  ): Promise<void> {
    const where = sources.get(start.originalId ?? 0)?.path;
    if (await isOld(path))
      throw new RiffleError('ENOENT', `${where} has been missing for a month since its unsaved edits were made`);
    for (const id of sources.keys()) this.awaited.add(scratchName(id));
    this.engine.notify(
      'warning',
      `"${start.name}" has unsaved edits, but ${where} is missing. Put it back or connect its drive, then start Riffle again.`,
    );
  }

  private async show(document: OpenDocument): Promise<void> {
    const { engine } = this;
    await checkFile(document);
    const twin = document.file && (await findByPath(engine, document.file.path));
    if (twin && !twin.journal.isLive && !twin.hold) {
      engine.documents.delete(twin.id);
      engine.host.emit('documentClosed', { id: twin.id });
      await twin.discard();
    }
    showDocument(engine, document);
    const what = document.isDirty ? 'your unsaved edits to' : 'the undo history of';
    engine.notify('info', `Restored ${what} "${document.name}", which was still open when Riffle last stopped.`);
  }
}

function replay(document: OpenDocument, entry: JournalEntry): void {
  const { history } = document;
  if (entry.type === 'change') history.push(loadChange(entry.change));
  else if (entry.type !== 'goTo') document.replay(entry);
  else if (entry.index <= history.length) history.goTo(entry.index);
  else throw damagedJournal();
}

/** Never rejects, because nothing here may stand in the way of starting. */
export async function restore(engine: Engine): Promise<void> {
  await new Recovery(engine).run().catch((error) => engine.report(error, `clear up ${engine.folder.path}`));
}
