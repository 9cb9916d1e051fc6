import { basename } from 'node:path';
import type { DocumentView, EditResult } from '../api/document-views';
import type { RawFormat } from '../api/raw-format';
import type { FileSummary } from '../conversion/wav-file';
import { RiffleError } from '../core/error';
import { retimingBetween, type Retiming } from '../core/retiming';
import { History, sourcesAddedBy } from '../document/history';
import { sourceIdsOf, type Pieces } from '../document/pieces';
import type { Change, DocumentState } from '../document/state';
import { sameVersion, type FileStamp } from '../files/file-stamp';
import { uncertainAudio, type WavLayout } from '../wav/layout';
import { LOW_ALIGNED_WARNING, lowAlignedAudio } from '../wav/low-aligned';
import {
  damagedJournal,
  loadChange,
  storeChange,
  storeUntouched,
  type EntryOf,
  type JournalEntry,
} from './journal/journal-format';
import type { JournalWriter } from './journal/journal-writer';
import { Revision } from './revision';
import { SavedFiles } from './sources/saved-files';
import type { Source } from './sources/source';
import type { SourceRegistry } from './sources/source-registry';

export const INCLUDE_UNCERTAIN_LABEL = 'Include Uncertain Audio';

/** The file that a document was opened from or last saved to, as it was then. */
export interface DocumentFile {
  /** The source that reads this file. One that had to be decoded has none. */
  readonly sourceId?: number;
  readonly path: string;
  readonly stamp: FileStamp;
  /** It is not a WAV that Riffle can write, so a save needs a new name. */
  readonly isImport: boolean;
  /** Its codec is one that Riffle cannot write in a WAV. */
  readonly isLossy: boolean;
  /** The format in which a file with no header was read. */
  readonly raw?: RawFormat;
  readonly summary: FileSummary;
}

/** A tab: a history, the file behind it, and the journal and sources that keep its edits alive. */
export class OpenDocument {
  readonly history: History;
  file: DocumentFile | null = null;
  disk: DocumentView['disk'] = 'unchanged';
  isReadOnly = false;
  /** Set while a job has locked the document. It settles when that job ends. */
  lock: Promise<unknown> | null = null;
  /** The user has agreed to save it as PCM, since Riffle cannot write its codec. */
  acceptsPcm = false;
  peaksRevision = 0;
  /** The sources that it has retained: all that an undo, a redo or a save may need. */
  retainedIds = new Set<number>();
  /** The state that is in its file. */
  saved: DocumentState;
  editCount = 0;
  revisions = {
    audio: new Revision(),
    markers: new Revision(),
    info: new Revision(),
    cover: new Revision(),
    history: new Revision(),
  };
  private readonly savedFiles: SavedFiles;
  /** The tempo and pitch that the chunks of each saved file describe. */
  private readonly savedRetimings = new Map<number | undefined, Retiming | undefined>();
  /** What the journal last recorded for each source. */
  private readonly journalledSources = new Map<number, EntryOf<'source'>>();
  private withStandInsCache: { from: DocumentState; pieces: Pieces; state: DocumentState } | undefined;

  constructor(
    readonly id: string,
    readonly start: EntryOf<'start'>,
    initial: DocumentState,
    readonly journal: JournalWriter,
    private readonly sources: SourceRegistry,
  ) {
    this.history = new History(initial);
    this.saved = initial;
    this.savedFiles = new SavedFiles(sources);
  }

  /** The current step of the history, with the audio of lost sources read from saved files where they have it. */
  get state(): DocumentState {
    const from = this.history.state;
    const pieces = this.withStandIns(from.pieces);
    if (pieces === from.pieces) return from;
    if (this.withStandInsCache?.from !== from || this.withStandInsCache.pieces !== pieces) {
      this.withStandInsCache = { from, pieces, state: { ...from, pieces } };
    }
    return this.withStandInsCache.state;
  }

  get name(): string {
    return this.file ? basename(this.file.path) : this.start.name;
  }

  /** Whether it reads a compressed file directly, until that has been decoded. Its audio must not reach another document. */
  get isProvisional(): boolean {
    return this.chunkSource?.seekInfo !== undefined;
  }

  get isDirty(): boolean {
    return this.history.state !== this.saved;
  }

  /** Whether closing it would lose something: edits, or audio that its file no longer has. */
  get isUnsaved(): boolean {
    return this.isDirty || (this.disk !== 'unchanged' && this.loss === null);
  }

  /** Why the current step cannot be read, if it cannot. */
  get loss(): DocumentView['loss'] {
    const lostIds = this.lostRetainedIds().length > 0 ? this.lostSourceIds(this.history.state) : [];
    if (lostIds.length === 0) return null;
    const lost = lostIds.map((id) => this.sources.get(id));
    const missing = lost.find((source) => source?.status === 'missing');
    return { name: (missing ?? lost[0])?.name ?? this.name, cause: missing ? 'missing' : 'overwritten' };
  }

  get fileSource(): Source | undefined {
    return this.sources.get(this.file?.sourceId ?? 0);
  }

  /** The bytes of its file that might be audio, until the user includes them. */
  get uncertainAudio(): WavLayout | null {
    const { fileSource, history } = this;
    const layout = fileSource?.status === 'ready' ? uncertainAudio(fileSource.layout) : null;
    return layout && !history.labels(0, history.index).includes(INCLUDE_UNCERTAIN_LABEL) ? layout : null;
  }

  /** The other reading of a file that may have its samples in the low bytes, until the first edit. */
  get lowAlignedAudio(): WavLayout | null {
    const { fileSource, file, history } = this;
    const isOffered = history.index === 0 && !this.isDirty && file?.summary.warnings.includes(LOW_ALIGNED_WARNING);
    return isOffered && fileSource?.status === 'ready' ? lowAlignedAudio(fileSource.layout) : null;
  }

  /** The file whose other chunks a save carries over: the one that was opened, or a saved one if that is lost. */
  get chunkSourceId(): number | undefined {
    const { originalId } = this.start;
    return originalId === null
      ? undefined
      : [originalId, ...this.savedFiles.sourceIds].find((id) => !this.sources.isLost(id));
  }

  get chunkSource(): Source | undefined {
    return this.sources.get(this.chunkSourceId ?? 0);
  }

  /** Whether its text can be read again in another code page. Once an import is saved, its text is Unicode for good. */
  get hasLegacyText(): boolean {
    return this.state.metadata.textEncoding !== null && (!!this.file?.isImport || !!this.chunkSource?.origin);
  }

  /** The source that reads the last save, if nothing will need it once the next save has replaced that file. */
  get outdatedBySave(): Source | undefined {
    const source = this.fileSource;
    if (!source || this.historySourceIds().has(source.id)) return undefined;
    const isShared = source.retainCount - source.borrowCount > 1;
    return isShared || this.savedFiles.standsInFor(source.id, this.lostRetainedIds()) ? undefined : source;
  }

  /** The same audio, with that of lost sources read from saved files where they have it. */
  withStandIns(pieces: Pieces): Pieces {
    return this.lostRetainedIds().length > 0 ? this.savedFiles.substitute(pieces) : pieces;
  }

  /** A state as a save needs it: with stand-ins, and with its retiming counted from the file that gives the chunks. */
  forWriting(state: DocumentState): DocumentState {
    const retiming = retimingBetween(this.savedRetimings.get(this.chunkSourceId), state.metadata.retiming);
    return { ...state, pieces: this.withStandIns(state.pieces), metadata: { ...state.metadata, retiming } };
  }

  /** The sources that a step needs, cannot read, and has no stand-in for. */
  lostSourceIds({ pieces }: DocumentState): number[] {
    return [...sourceIdsOf(this.savedFiles.substitute(pieces))].filter(this.sources.isLost);
  }

  /** Throws if the current step needs audio that is lost. */
  checkReadable(): void {
    if (this.loss) throw this.sources.lostError(this.lostSourceIds(this.history.state)[0]);
  }

  /** Whether saved files on other drives have all the audio that `pieces` take from `source`. */
  canDoWithout(source: Source, pieces = this.history.state.pieces): boolean {
    return this.savedFiles.canDoWithout(source, pieces);
  }

  /** The sources that a save of one of its states reads. */
  sourceIdsOf({ pieces }: DocumentState): Set<number> {
    const ids = sourceIdsOf(pieces);
    return this.chunkSourceId === undefined ? ids : ids.add(this.chunkSourceId);
  }

  /** Continues the old document's revision numbers, so that the window accepts this one as newer. */
  followRevisionsOf(old: OpenDocument): void {
    this.revisions = old.revisions;
    this.peaksRevision = old.peaksRevision + 1;
  }

  /** Starts the journal of a new document. A restored one replays its journal instead. */
  begin(): void {
    this.retainNeededSources();
    this.journal.append(this.start);
  }

  commit(change: Change): EditResult {
    const dropsRedo = this.history.index < this.history.length;
    const result = this.history.push(change);
    this.editCount++;
    this.retainSources(this.sources.withUntouchedSources(sourcesAddedBy(change)));
    this.journal.append({ type: 'change', change: storeChange(change) });
    if (dropsRedo && this.retainedIds.size > 1) this.retainNeededSources();
    return result;
  }

  /** Refuses a step whose audio is lost, unless the current one cannot be read either. */
  goTo(index: number): EditResult {
    const mayLose = this.lostRetainedIds().length > 0 && this.loss === null;
    const [lostId] = mayLose ? this.lostSourceIds(this.history.stateAt(index)) : [];
    if (lostId !== undefined) throw stepIsLost(this.sources.get(lostId));
    const result = this.history.goTo(index);
    this.journal.append({ type: 'goTo', index });
    return result;
  }

  /** Records that the document's current state is in this file. */
  setFile(file: DocumentFile): void {
    this.replay({ type: 'file', file });
    this.retainNeededSources();
    this.journal.append({ type: 'file', file });
  }

  /** Records that its file has been renamed. */
  followRename(path: string): void {
    this.record({ type: 'rename', path });
  }

  /** Applies a journal entry without writing it. */
  replay(entry: JournalEntry): void {
    if (entry.type === 'source') this.journalledSources.set(entry.id, entry);
    if (entry.type === 'rename') this.file &&= { ...this.file, path: entry.path };
    if (entry.type === 'change') this.history.push(loadChange(entry.change));
    if (entry.type === 'goTo') {
      if (entry.index > this.history.length) throw damagedJournal();
      this.history.goTo(entry.index);
    }
    if (entry.type !== 'file') return;
    const { sourceId } = (this.file = entry.file);
    this.saved = this.history.state;
    this.disk = 'unchanged';
    if (!sourceId || sourceId === this.start.originalId) return;
    this.savedFiles.add(sourceId, this.saved.pieces);
    this.savedRetimings.set(sourceId, this.saved.metadata.retiming);
  }

  /** Retains every source that some undo, redo or save may need, and releases the rest. */
  retainNeededSources(): void {
    const inHistory = this.historySourceIds();
    this.savedFiles.prune([...inHistory].filter(this.sources.isLost));
    const needed = new Set([...inHistory, ...this.savedFiles.sourceIds]);
    this.retainSources(needed);
    const unneeded = [...this.retainedIds].filter((id) => !needed.has(id));
    for (const id of unneeded) this.retainedIds.delete(id);
    // The caller is about to journal the change that made them unnecessary. It must reach the disk before their
    // scratch files are deleted.
    if (unneeded.length > 0) queueMicrotask(() => this.journal.onceWritten(() => this.sources.release(unneeded)));
  }

  /** Journals what a check of the disk found: new stamps, or that this tab has the only copy of its audio. */
  updateJournal(): void {
    for (const id of this.retainedIds) this.journalSource(id);
    this.journal.isActive ||= this.isUnsaved;
    void this.journal.flush();
  }

  /** Ends the document for good. The journal is removed first, so that no journal ever names scratch audio that is gone. */
  async discard(): Promise<void> {
    await this.journal.remove();
    this.sources.release(this.retainedIds);
    this.retainedIds = new Set();
  }

  private lostRetainedIds(): number[] {
    return [...this.retainedIds].filter(this.sources.isLost);
  }

  private historySourceIds(): Set<number> {
    const ids = this.history.sourceIds();
    return this.sources.withUntouchedSources(this.start.originalId === null ? ids : ids.add(this.start.originalId));
  }

  private retainSources(ids: Iterable<number>): void {
    for (const id of ids) {
      if (this.retainedIds.has(id)) continue;
      this.retainedIds.add(id);
      this.sources.retain([id]);
      this.journalSource(id);
    }
  }

  private journalSource(id: number): void {
    const source = this.sources.get(id);
    if (!source) return;
    const { name, origin, stamp } = source;
    const known = this.journalledSources.get(id);
    if (known && known.path === origin && sameVersion(known.stamp, stamp) && known.stamp.digest === stamp.digest)
      return;
    this.record({
      type: 'source',
      id,
      name,
      path: origin,
      stamp,
      kept: source.untouched && storeUntouched(source.untouched),
    });
  }

  private record(entry: JournalEntry): void {
    this.replay(entry);
    this.journal.append(entry);
  }
}

function stepIsLost(source: Source | undefined): RiffleError {
  const needs = `That step needs audio from ${source ? `"${source.name}"` : 'a file'}`;
  if (source?.isGivenUp) return new RiffleError('source-changed', `${needs}, which was saved over without undo.`);
  return source?.status === 'missing'
    ? new RiffleError('source-missing', `${needs}, which cannot be reached. Connect its drive, or put it back.`)
    : new RiffleError('source-changed', `${needs} that another program has overwritten.`);
}
