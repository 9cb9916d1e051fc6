import { basename } from 'node:path';
import type { DocumentView, EditResult } from '../api/document-views';
import { History, sourcesAddedBy } from '../document/history';
import { clipLevelsOf } from '../document/measure';
import { frameCountOf, sourceIdsOf } from '../document/pieces';
import type { FileSummary } from '../document/source-file';
import type { Change, DocumentState } from '../document/state';
import { encodingLabel, nearestEncoding, type WavFormat } from '../wav/format';
import { speakerNames } from '../wav/speakers';
import type { FileStamp } from './file-stamp';
import type { Journal } from './journal';
import { storeChange, type EntryOf, type JournalEntry } from './journal-format';
import type { Sources } from './sources';

/** The file that a document was opened from or last saved to, as it was then. */
export interface DocumentFile {
  readonly path: string;
  readonly stamp: FileStamp;
  /** It is not a WAV that Riffle can write, so a save needs a new name. */
  readonly isImport: boolean;
  /** Its codec is one that Riffle cannot write in a WAV. */
  readonly isLossy: boolean;
  readonly summary: FileSummary;
}

/** Counts the changes of something immutable. */
class Revision {
  private seen: readonly unknown[] = [];

  private count = 0;

  of(...parts: unknown[]): number {
    if (parts.some((part, index) => part !== this.seen[index])) this.count++;
    this.seen = parts;
    return this.count;
  }
}

/** A tab: a history, the file behind it, and the journal and sources that keep its edits alive. */
export class OpenDocument {
  readonly history: History;
  file: DocumentFile | null = null;
  disk: DocumentView['disk'] = 'unchanged';
  isReadOnly = false;
  /** Settles when the job that holds the document ends. */
  hold: Promise<unknown> | null = null;
  /** The user knows that its codec cannot be written. */
  acceptsPcm = false;
  peaksRevision = 0;
  heldIds = new Set<number>();
  private saved: DocumentState;
  private edits = 0;
  private readonly journalledIds = new Set<number>();
  private revisions = { audio: new Revision(), markers: new Revision(), info: new Revision(), history: new Revision() };

  constructor(
    readonly id: string,
    readonly start: EntryOf<'start'>,
    initial: DocumentState,
    readonly journal: Journal,
    private readonly sources: Sources,
  ) {
    this.history = new History(initial);
    this.saved = initial;
  }

  get state(): DocumentState {
    return this.history.state;
  }

  get name(): string {
    return this.file ? basename(this.file.path) : this.start.name;
  }

  get isDirty(): boolean {
    return this.state !== this.saved;
  }

  /** Audio or chunks that it needs have been overwritten. */
  get isStale(): boolean {
    const isLost = (id: number): boolean => this.sources.isLost(id);
    return [...this.heldIds].some(isLost) && [...this.sourceIdsOf(this.state)].some(isLost);
  }

  /** What a save of one of its states reads. */
  sourceIdsOf({ pieces }: DocumentState): Set<number> {
    const ids = sourceIdsOf(pieces);
    return this.start.originalId === null ? ids : ids.add(this.start.originalId);
  }

  /** Every source that some undo, redo or save may need. */
  neededSourceIds(): Set<number> {
    const ids = this.history.sourceIds();
    return this.sources.withKept(this.start.originalId === null ? ids : ids.add(this.start.originalId));
  }

  /** Goes on from the numbers that the window has seen, in taking over another's tab. */
  followRevisionsOf(old: OpenDocument): void {
    this.revisions = old.revisions;
    this.peaksRevision = old.peaksRevision + 1;
  }

  /** Starts the journal of a document that is new in this run. */
  begin(): void {
    this.holdSources(this.neededSourceIds());
    this.journal.append(this.start);
  }

  commit(change: Change): EditResult {
    const dropsRedo = this.history.index < this.history.length;
    const result = this.history.push(change);
    this.edits++;
    this.holdSources(this.sources.withKept(sourcesAddedBy(change)));
    this.journal.append({ type: 'change', change: storeChange(change) });
    if (dropsRedo && this.heldIds.size > 1) this.releaseUnneeded();
    return result;
  }

  goTo(index: number): EditResult {
    const result = this.history.goTo(index);
    this.journal.append({ type: 'goTo', index });
    return result;
  }

  /** Records that the file now holds the document as it stands. */
  setFile(file: DocumentFile): void {
    this.replay({ type: 'file', file });
    this.journal.append({ type: 'file', file });
  }

  /** Takes an entry that is already in the journal. The caller pushes changes itself. */
  replay(entry: JournalEntry): void {
    if (entry.type === 'source') this.journalledIds.add(entry.id);
    if (entry.type !== 'file') return;
    this.file = entry.file;
    this.saved = this.state;
    this.disk = 'unchanged';
  }

  holdSources(ids: Iterable<number>): void {
    for (const id of ids) {
      if (this.heldIds.has(id)) continue;
      this.heldIds.add(id);
      this.sources.hold([id]);
      const source = this.sources.get(id);
      if (!source || this.journalledIds.has(id)) continue;
      this.journalledIds.add(id);
      const kept = source.kept && { channels: source.kept.channels, runs: [...source.kept.runs] };
      const path = source.isOwn ? null : source.path;
      this.journal.append({ type: 'source', id, name: source.layout.name, path, stamp: source.stamp, kept });
    }
  }

  /** Removes the journal first, so that no journal ever names scratch audio that is gone. */
  async discard(): Promise<void> {
    await this.journal.remove();
    this.sources.release(this.heldIds);
    this.heldIds = new Set();
  }

  view(): DocumentView {
    const { state, history, file, revisions } = this;
    const { format } = state;
    return {
      id: this.id,
      name: this.name,
      path: file?.path ?? null,
      dirty: this.isDirty,
      readOnly: this.isReadOnly,
      disk: this.disk,
      stale: this.isStale,
      busy: this.hold !== null,
      frameCount: frameCountOf(state.pieces),
      sampleRate: format.sampleRate,
      channelCount: format.channelCount,
      channelNames: speakerNames(format),
      container: file?.summary.container ?? 'RIFF',
      encodingLabel: this.labelOf(format),
      encoding: nearestEncoding(format),
      clipLevels: clipLevelsOf(format),
      warnings: file?.summary.warnings ?? [],
      audioRevision: revisions.audio.of(state.pieces, format.sampleRate, format.channelCount),
      peaksRevision: this.peaksRevision,
      markersRevision: revisions.markers.of(state.markers),
      infoRevision: revisions.info.of(state.metadata, file?.summary),
      historyRevision: revisions.history.of(history, this.edits),
      markerCount: state.markers?.count ?? 0,
      historyIndex: history.index,
      historyLength: history.length,
    };
  }

  private labelOf(format: WavFormat): string {
    return this.file && format === this.saved.format ? this.file.summary.encodingLabel : encodingLabel(format);
  }

  private releaseUnneeded(): void {
    const needed = this.neededSourceIds();
    const unneeded = [...this.heldIds].filter((id) => !needed.has(id));
    for (const id of unneeded) this.heldIds.delete(id);
    void this.journal.flush().then(() => this.sources.release(unneeded));
  }
}
