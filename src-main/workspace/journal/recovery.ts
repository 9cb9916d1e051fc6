import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import { openingState } from '../../conversion/wav-file';
import { errorMessage, RiffleError } from '../../core/error';
import { initialState, type DocumentState } from '../../document/state';
import { stampAt } from '../../files/file-stamp';
import { removeUnlessNeeded } from '../../files/file-users';
import { NO_METADATA } from '../../wav/metadata/model';
import { OpenDocument } from '../open-document';
import type { Services } from '../services';
import { checkFile } from '../sources/disk-check';
import { scratchName, Source } from '../sources/source';
import { checkSource } from '../sources/source-check';
import { damagedJournal, loadOpening, loadUntouched, type EntryOf } from './journal-format';
import { forEachYielding, readJournal, type JournalContents } from './journal-reader';
import { isExpired } from './unsaved-folder';
import { codePageKnownToJournal, layoutKnownToJournal } from './version-1';
import type { WaitingJournal } from './waiting-journals';

type Needs = Pick<
  Services,
  | 'comparer'
  | 'documents'
  | 'host'
  | 'notices'
  | 'peaks'
  | 'pools'
  | 'shutdown'
  | 'sources'
  | 'unsavedFolder'
  | 'waitingJournals'
>;

/** Whether the current step can read all that it takes from these sources, there or in a saved file. */
function hasAudioOf(document: OpenDocument, sourceIds: readonly number[]): boolean {
  return !document.lostSourceIds(document.history.state).some((id) => sourceIds.includes(id));
}

/** One pass over some journals, each of which becomes a tab, waits for a drive, is set aside or is removed. */
class Recovery {
  /** The sources that the journals name, retained until every journal has been dealt with. */
  private readonly retainedIds = new Set<number>();
  private readonly refused: { name: string; reason: string }[] = [];

  /** `wasWaiting` is for journals whose drive has just come back. Those become tabs even if they still lack some audio. */
  constructor(
    private readonly needs: Needs,
    private readonly wasWaiting: boolean,
  ) {}

  /** `names` are files in the unsaved folder. Those that are not journals are removed unless something needs them. */
  async run(names: readonly string[]): Promise<void> {
    const { needs } = this;
    for (const name of names) {
      if (name.endsWith('.saving')) await needs.unsavedFolder.clearUpAfterSave(name).catch(needs.host.logError);
      if (!name.endsWith('.journal')) continue;
      await this.restore(name).catch((error) => {
        needs.host.logError(error);
        const unread = `Some unsaved edits could not be read (${errorMessage(error)})`;
        this.refused.push({ name, reason: error instanceof RiffleError ? error.message : unread });
      });
    }
    if (needs.shutdown.aborted) return;
    const others = names.filter((name) => !name.endsWith('.journal'));
    if (this.refused.length > 0) await this.setAside(others.filter((name) => name.endsWith('.wav')));
    needs.sources.release(this.retainedIds);
    await needs.sources.settled();
    for (const name of others) await removeUnlessNeeded(needs.unsavedFolder.pathOf(name));
  }

  /** Sets aside the journals that cannot be used, with the audio that they name and any audio that nothing else needs. */
  private async setAside(audioNames: readonly string[]): Promise<void> {
    const { unsavedFolder: folder, sources } = this.needs;
    const names = this.refused.map(({ name }) => name);
    const texts = await Promise.all(names.map((name) => fs.readFile(folder.pathOf(name), 'latin1').catch(() => '')));
    const needed = sources.list().filter(({ id, retainCount }) => retainCount > Number(this.retainedIds.has(id)));
    const isNeeded = (name: string): boolean => needed.some(({ id }) => scratchName(id) === name);
    const isNamed = (name: string): boolean => texts.some((text) => text.includes(name.replace('.wav', '')));
    const place = await folder.setAside({
      moved: [...names, ...audioNames.filter((name) => !isNeeded(name))],
      copied: audioNames.filter((name) => isNeeded(name) && isNamed(name)),
    });
    for (const { reason } of this.refused)
      this.needs.notices.show('warning', `${reason}, so they were not restored. What is left of them is in ${place}.`);
  }

  /** Looks for a source in the unsaved folder, and then at its original path. It stays lost if neither has it. */
  private async retainSource({ id, name, path: origin, stamp, kept }: EntryOf<'source'>): Promise<void> {
    const { needs } = this;
    if (this.retainedIds.has(id)) return;
    const scratchPath = needs.unsavedFolder.pathOf(scratchName(id));
    const scratch = await stampAt(scratchPath);
    this.retainedIds.add(id);
    if (needs.sources.get(id)) return needs.sources.retain([id]);
    // A backup that is a copy, and not a link, has a modification time of its own.
    const isCopy = scratch && scratch.identity !== stamp.identity;
    const details = {
      id,
      name,
      origin,
      path: scratch || origin === null ? scratchPath : origin,
      stamp: isCopy ? { ...stamp, modifiedNs: scratch.modifiedNs } : stamp,
      untouched: kept && loadUntouched(kept),
    };
    await checkSource(needs, needs.sources.add(new Source(details, null)));
  }

  /** The state that a journal starts from. Null if the journal does not record it and the original file is lost. */
  private async initialStateOf({ start, entries }: JournalContents): Promise<DocumentState | null> {
    const { sources, pools } = this.needs;
    const { originalId, format, opening, name } = start;
    if (originalId === null && format) return initialState(null, format, opening?.metadata ?? NO_METADATA);
    if (originalId === null || !sources.get(originalId)) throw damagedJournal();
    if (opening) return loadOpening(originalId, opening);
    if (sources.isLost(originalId)) return null;
    const wav = await sources.lendOne(originalId, ({ fd }) =>
      pools.view.run('readWav', { fd, name, codePage: codePageKnownToJournal(entries) }),
    );
    // The user never chose that code page, so a save must not state it in the file.
    const { textEncoding } = wav.metadata;
    const metadata = { ...wav.metadata, textEncoding: textEncoding && { ...textEncoding, isGuess: true } };
    return openingState(originalId, { ...wav, metadata, layout: layoutKnownToJournal(wav.layout, entries) }, format);
  }

  private async restore(name: string): Promise<void> {
    const { needs } = this;
    const path = needs.unsavedFolder.pathOf(name);
    const contents = await readJournal(path);
    if (!contents) return fs.rm(path);
    const { start, entries, sources, byteCount } = contents;
    for (const source of sources) await this.retainSource(source);
    const original = needs.sources.get(start.originalId ?? 0);
    const initial = await this.initialStateOf(contents);
    const wait = (missing: Source, isReady: () => boolean): void => {
      const retainedIds = new Set(sources.map(({ id }) => id));
      this.wait({ name, retainedIds, isReady }, start.name, missing);
    };
    const mayWait = original?.status === 'missing' && !(await isExpired(path));

    if (!initial) {
      // Everything was saved, so only the undo history is at stake.
      if (entries.filter(({ type }) => type !== 'source').at(-1)?.type === 'file') return fs.rm(path);
      if (mayWait) return wait(original, () => !needs.sources.isLost(original.id));
      const fate =
        original?.status === 'missing'
          ? `${original.path} has been missing for a month`
          : `"${start.name}" has changed`;
      throw new RiffleError('source-changed', `${fate} since its unsaved edits were made`);
    }

    const journal = needs.documents.newJournal(name, start.name, byteCount);
    const document = new OpenDocument(randomUUID(), start, initial, journal, needs.sources);
    await forEachYielding(entries, (entry) => document.replay(entry));
    await checkFile(needs.comparer, document);
    const lostIds = document.lostSourceIds(document.history.state);
    const wasSaved = entries.filter(({ type }) => type === 'file').length > (original ? 1 : 0);
    const isWorthATab = lostIds.length === 0 && (wasSaved || document.disk !== 'unchanged');
    if (!document.isDirty && !isWorthATab) return fs.rm(path);
    if (mayWait && !this.wasWaiting && lostIds.includes(original.id))
      return wait(original, () => hasAudioOf(document, [original.id]));
    document.retainNeededSources();
    await this.show(document);
  }

  private wait(journal: WaitingJournal, documentName: string, missing: Source): void {
    const { needs } = this;
    needs.sources.retain(journal.retainedIds);
    needs.waitingJournals.add(journal);
    needs.notices.show(
      'warning',
      `"${documentName}" has unsaved edits, but ${missing.path} is missing. They come back when you connect its drive or put it back.`,
    );
  }

  private async show(document: OpenDocument): Promise<void> {
    const { needs } = this;
    // At launch, an unedited tab of the same file is closed. Later on it stays, since the user may be working in it.
    const duplicate = !this.wasWaiting && document.file && (await needs.documents.findByPath(document.file.path));
    if (duplicate && !duplicate.journal.isActive && !duplicate.lock && duplicate.disk === 'unchanged') {
      needs.documents.remove(duplicate);
      await duplicate.discard();
    }
    needs.documents.show(document);
    const what = document.isDirty
      ? 'your unsaved edits to'
      : document.isUnsaved
        ? 'the audio of'
        : 'the undo history of';
    const why = this.wasWaiting ? 'now that its audio is back' : 'which was still open when Riffle last stopped';
    needs.notices.show('info', `Restored ${what} "${document.name}", ${why}.`);
  }
}

/** Brings back what earlier launches left. It never rejects, so that it cannot stop Riffle from starting. */
export async function restore(needs: Needs): Promise<void> {
  try {
    await new Recovery(needs, false).run(needs.unsavedFolder.leftovers.splice(0));
    await needs.unsavedFolder.removeOldSetAside();
  } catch (error) {
    needs.notices.report(error, `clear up ${needs.unsavedFolder.path}`);
  }
}

/** Leaves the journal of a closed tab on disk, with its sources retained, until the audio that it lacks is back. */
export async function postpone(
  needs: Pick<Needs, 'sources' | 'waitingJournals'>,
  document: OpenDocument,
): Promise<void> {
  const { journal, retainedIds, history } = document;
  const missingIds = document.lostSourceIds(history.state).filter((id) => needs.sources.get(id)?.status === 'missing');
  await journal.close();
  needs.waitingJournals.add({ name: journal.name, retainedIds, isReady: () => hasAudioOf(document, missingIds) });
}

/** Restores each waiting journal whose missing audio has all turned up. */
export async function restoreWaiting(needs: Needs): Promise<void> {
  for (const waiting of needs.waitingJournals) {
    if (needs.shutdown.aborted || !waiting.isReady()) continue;
    needs.waitingJournals.delete(waiting);
    await new Recovery(needs, true).run([waiting.name]);
    if (!needs.shutdown.aborted) needs.sources.release(waiting.retainedIds);
  }
}
