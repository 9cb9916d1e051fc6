import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import { errorMessage, RiffleError } from '../../core/error';
import { openingState } from '../sources/wav-file';
import { initialState, type DocumentState } from '../../document/state';
import { stampAt } from '../../files/file-stamp';
import { removeUnlessNeeded } from '../../files/file-users';
import { NO_METADATA } from '../../wav/metadata/model';
import { checkFile } from '../sources/disk-check';
import type { Engine } from '../services';
import { damagedJournal, loadOpening, type EntryOf } from './journal-format';
import { asJournalled, eachInTurn, readJournal, type JournalContents } from './journal-reader';
import { OpenDocument } from '../open-document';
import { findByPath, showDocument } from '../actions/open';
import { scratchName, Source } from '../sources/source';
import { checkSource } from '../sources/source-check';
import { isOld } from './unsaved-folder';

/** One pass over some journals, each of which becomes a tab, waits for a drive, is set aside or is removed. */
class Recovery {
  /** The sources that the journals name, held until all of them have had their turn. */
  private readonly heldIds = new Set<number>();
  private readonly refused: { name: string; reason: string }[] = [];

  /** A journal that was waiting comes back as a tab even if it still lacks something, since its drive is back. */
  constructor(
    private readonly engine: Engine,
    private readonly wasWaiting: boolean,
  ) {}

  /** `names` are files in the unsaved folder. Those that are not journals are removed unless something needs them. */
  async run(names: readonly string[]): Promise<void> {
    const { engine } = this;
    for (const name of names) {
      if (name.endsWith('.saving')) await engine.folder.clearUpAfterSave(name).catch(engine.host.logError);
      if (!name.endsWith('.journal')) continue;
      await this.restore(name).catch((error) => {
        engine.host.logError(error);
        const unread = `Some unsaved edits could not be read (${errorMessage(error)})`;
        this.refused.push({ name, reason: error instanceof RiffleError ? error.message : unread });
      });
    }
    if (engine.isDisposed) return;
    const others = names.filter((name) => !name.endsWith('.journal'));
    if (this.refused.length > 0) await this.setAside(others.filter((name) => name.endsWith('.wav')));
    engine.sources.release(this.heldIds);
    await engine.sources.settled();
    for (const name of others) await removeUnlessNeeded(engine.folder.pathOf(name));
  }

  /** A journal that cannot be used goes aside with the audio that it names, and with all that nothing else needs. */
  private async setAside(audioNames: readonly string[]): Promise<void> {
    const { folder, sources } = this.engine;
    const names = this.refused.map(({ name }) => name);
    const texts = await Promise.all(names.map((name) => fs.readFile(folder.pathOf(name), 'latin1').catch(() => '')));
    const needed = sources.list().filter(({ id, holdCount }) => holdCount > Number(this.heldIds.has(id)));
    const isNeeded = (name: string): boolean => needed.some(({ id }) => scratchName(id) === name);
    const isNamed = (name: string): boolean => texts.some((text) => text.includes(name.replace('.wav', '')));
    const place = await folder.setAside({
      moved: [...names, ...audioNames.filter((name) => !isNeeded(name))],
      copied: audioNames.filter((name) => isNeeded(name) && isNamed(name)),
    });
    for (const { reason } of this.refused)
      this.engine.notify('warning', `${reason}, so they were not restored. What is left of them is in ${place}.`);
  }

  /** Its file is looked for in the unsaved folder, and then where it came from. It stays lost if neither has it. */
  private async holdSource({ id, name, path: origin, stamp, kept }: EntryOf<'source'>): Promise<void> {
    const { engine } = this;
    if (this.heldIds.has(id)) return;
    const scratchPath = engine.folder.pathOf(scratchName(id));
    const scratch = await stampAt(scratchPath);
    this.heldIds.add(id);
    if (engine.sources.get(id)) return engine.sources.hold([id]);
    // A copy has a date of its own.
    const isCopy = scratch && scratch.identity !== stamp.identity;
    const details = {
      id,
      name,
      origin,
      path: scratch || origin === null ? scratchPath : origin,
      stamp: isCopy ? { ...stamp, modifiedNs: scratch.modifiedNs } : stamp,
      kept: kept && { channels: kept.channels, runs: Float64Array.from(kept.runs) },
    };
    await checkSource(engine, engine.sources.add(new Source(details, null)));
  }

  /** Null for a journal that does not describe its first state, while the file that has it cannot be read. */
  private async initialStateOf({ start, entries }: JournalContents): Promise<DocumentState | null> {
    const { sources, pools } = this.engine;
    const { originalId, format, opening, name } = start;
    if (originalId === null && format) return initialState(null, format, NO_METADATA);
    if (originalId === null || !sources.get(originalId)) throw damagedJournal();
    if (opening) return loadOpening(originalId, opening);
    if (sources.isLost(originalId)) return null;
    const wav = await sources.lend([originalId], (table) =>
      pools.view.run('readWav', { fd: [...table.values()][0].fd, name }),
    );
    return openingState(originalId, { ...wav, layout: asJournalled(wav.layout, entries) }, format);
  }

  private async restore(name: string): Promise<void> {
    const { engine } = this;
    const path = engine.folder.pathOf(name);
    const contents = await readJournal(path);
    if (!contents) return fs.rm(path);
    const { start, entries, sources, byteCount } = contents;
    for (const source of sources) await this.holdSource(source);
    const original = engine.sources.get(start.originalId ?? 0);
    const initial = await this.initialStateOf(contents);
    const wait = (missing: Source): void => this.wait(name, start.name, sources, missing);
    const mayWait = original?.status === 'missing' && !(await isOld(path));

    if (!initial) {
      // Everything was saved, so only the undo history is at stake.
      if (entries.filter(({ type }) => type !== 'source').at(-1)?.type === 'file') return fs.rm(path);
      if (mayWait) return wait(original);
      const fate =
        original?.status === 'missing'
          ? `${original.path} has been missing for a month`
          : `"${start.name}" has changed`;
      throw new RiffleError('source-changed', `${fate} since its unsaved edits were made`);
    }

    const journal = engine.newJournal(name, start.name, byteCount);
    const document = new OpenDocument(randomUUID(), start, initial, journal, engine.sources);
    await eachInTurn(entries, (entry) => document.replay(entry));
    await checkFile(engine, document);
    const lostIds = document.lostSourceIds(document.history.state);
    const wasSaved = entries.filter(({ type }) => type === 'file').length > (original ? 1 : 0);
    const isWorthATab = lostIds.length === 0 && (wasSaved || document.disk !== 'unchanged');
    if (!document.isDirty && !isWorthATab) return fs.rm(path);
    if (mayWait && !this.wasWaiting && lostIds.includes(original.id)) return wait(original);
    document.holdNeededSources();
    await this.show(document);
  }

  private wait(journalName: string, documentName: string, sources: EntryOf<'source'>[], missing: Source): void {
    const { engine } = this;
    const heldIds = new Set(sources.map(({ id }) => id));
    engine.sources.hold(heldIds);
    engine.waitingJournals.add({ name: journalName, heldIds, missingIds: [missing.id] });
    engine.notify(
      'warning',
      `"${documentName}" has unsaved edits, but ${missing.path} is missing. They come back when you connect its drive or put it back.`,
    );
  }

  private async show(document: OpenDocument): Promise<void> {
    const { engine } = this;
    // At launch, a tab that was opened a moment ago gives way. Later the user may be at work in it.
    const twin = !this.wasWaiting && document.file && (await findByPath(engine, document.file.path));
    if (twin && !twin.journal.isLive && !twin.hold && twin.disk === 'unchanged') {
      engine.documents.delete(twin.id);
      engine.host.emit('documentClosed', { id: twin.id });
      await twin.discard();
    }
    showDocument(engine, document);
    const what = document.isDirty
      ? 'your unsaved edits to'
      : document.isUnsaved
        ? 'the audio of'
        : 'the undo history of';
    const why = this.wasWaiting ? 'now that its audio is back' : 'which was still open when Riffle last stopped';
    engine.notify('info', `Restored ${what} "${document.name}", ${why}.`);
  }
}

/** Brings back what earlier launches left. It never rejects, because nothing here may stand in the way of starting. */
export async function restore(engine: Engine): Promise<void> {
  try {
    await new Recovery(engine, false).run(engine.folder.leftovers.splice(0));
    await engine.folder.removeOldSetAside();
  } catch (error) {
    engine.report(error, `clear up ${engine.folder.path}`);
  }
}

/** Leaves the journal of a closed tab on disk, with its sources held, until the audio that it lacks is back. */
export async function postpone(engine: Engine, document: OpenDocument): Promise<void> {
  const { journal, heldIds, history } = document;
  const missingIds = document.lostSourceIds(history.state).filter((id) => engine.sources.get(id)?.status === 'missing');
  await journal.close();
  engine.waitingJournals.add({ name: journal.name, heldIds, missingIds });
}

/** Restores each waiting journal whose missing files have all turned up. */
export async function restoreWaiting(engine: Engine): Promise<void> {
  for (const waiting of engine.waitingJournals) {
    if (engine.isDisposed || waiting.missingIds.some(engine.sources.isLost)) continue;
    engine.waitingJournals.delete(waiting);
    await new Recovery(engine, true).run([waiting.name]);
    if (!engine.isDisposed) engine.sources.release(waiting.heldIds);
  }
}
