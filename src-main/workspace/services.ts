import type { EditResult, Notice } from '../api/document-views';
import type { FrameRange } from '../api/frame-range';
import { Cancelled, errorCode, explain, RiffleError } from '../core/error';
import type { Clip } from '../document/edits';
import { slicePieces, sourceIdsOf, type Pieces } from '../document/pieces';
import type { Change, DocumentState } from '../document/state';
import { THREAD_COUNT } from '../render/pool-runner';
import { snapshotOf, type Snapshot } from '../render/snapshot';
import type { WavFormat } from '../wav/format';
import { Jobs, type Job, type JobRequest } from '../workers/jobs';
import { WorkerPool } from '../workers/worker-pool';
import { viewOf } from './document-view';
import type { WorkspaceHost } from './host';
import { Journal } from './journal/journal-writer';
import { UnsavedFolder } from './journal/unsaved-folder';
import type { OpenDocument } from './open-document';
import { PeakScanner } from './peaks/peak-scanner';
import { Digests } from './sources/digests';
import { Sources } from './sources/source-registry';

export interface Clipboard extends Clip {
  readonly format: WavFormat;
  readonly heldIds: ReadonlySet<number>;
}

/** The journal of edits that cannot be restored until some files are back. It holds the sources that it names. */
export interface WaitingJournal {
  readonly name: string;
  readonly heldIds: ReadonlySet<number>;
  readonly missingIds: readonly number[];
}

export interface Threads {
  readonly workerPath: string;
  /** How many wait from the start to scan a file that is opened. Loading one takes as long as scanning half an hour. */
  readonly warmScanThreads?: number;
  /** How long a scan leaves the processor to the window, to paint a file's first picture. */
  readonly firstPaintMs?: number;
}

/** What the parts of the workspace share. */
export class Engine {
  readonly documents = new Map<string, OpenDocument>();
  readonly waitingJournals = new Set<WaitingJournal>();
  readonly folder: UnsavedFolder;
  readonly jobs: Jobs;
  readonly sources: Sources;
  readonly digests: Digests;
  readonly peaks: PeakScanner;
  /** Apart, so that playback never waits behind drawing, nor drawing behind a scan or a job. */
  readonly pools: Record<'playback' | 'view' | 'scan' | 'job', WorkerPool>;
  clipboard: Clipboard | null = null;
  isDisposed = false;

  /** `suspectDisk` checks every file in use, and never rejects. */
  constructor(
    readonly host: WorkspaceHost,
    { workerPath, warmScanThreads = 0, firstPaintMs = 0 }: Threads,
    readonly suspectDisk: () => Promise<void>,
  ) {
    this.folder = new UnsavedFolder(host.dataFolder);
    this.jobs = new Jobs((jobs) => host.emit('jobs', jobs));
    this.sources = new Sources({ removed: (id) => this.peaks.forget(id), failed: (error) => host.logError(error) });
    this.pools = {
      view: new WorkerPool(workerPath, { most: 2, warm: 1, patienceMs: 250 }),
      playback: new WorkerPool(workerPath, { most: 1, warm: 1 }),
      scan: new WorkerPool(workerPath, {
        most: THREAD_COUNT,
        warm: Math.min(THREAD_COUNT, warmScanThreads),
        isBackground: true,
      }),
      job: new WorkerPool(workerPath, { most: 3 * THREAD_COUNT, warm: 0, isBackground: true }),
    };
    this.digests = new Digests({
      sources: this.sources,
      jobs: this.jobs,
      quickPool: this.pools.view,
      scanPool: this.pools.scan,
    });
    this.peaks = new PeakScanner({
      cacheFolder: host.cacheFolder,
      sources: this.sources,
      quickPool: this.pools.view,
      scanPool: this.pools.scan,
      firstPaintMs,
      improved: (ids) => this.peaksImproved(ids),
      metNonFinite: ({ layout }) =>
        this.notify(
          'warning',
          `"${layout.name}" has samples that are NaN or infinite. They show and play as silence, and are saved as they are.`,
        ),
      failed: (error, source) =>
        void suspectDisk().then(() => {
          const isChange = source.status !== 'ready' || errorCode(error) === 'source-changed';
          if (isChange) this.redraw(source.id, false);
          else this.report(error, `draw all of "${source.name}"`);
        }),
      logError: (error) => host.logError(error),
    });
  }

  document(id: string): OpenDocument {
    const document = this.documents.get(id);
    if (!document) throw new RiffleError('no-document', 'That file is no longer open.');
    return document;
  }

  /** A document that no job is holding. */
  free(id: string): OpenDocument {
    const document = this.document(id);
    if (document.hold)
      throw new RiffleError('busy', `"${document.name}" is busy. Wait for its job to end, or cancel it.`);
    return document;
  }

  editable(id: string): OpenDocument {
    const document = this.free(id);
    document.checkReadable();
    return document;
  }

  /** Runs `action` as soon as no job is holding the document, before another can. */
  async whenFree<Result>(id: string, action: () => Result): Promise<Awaited<Result>> {
    while (this.document(id).hold) await this.document(id).hold;
    return await action();
  }

  /** Whether a waiting journal needs the source. */
  isAwaited(sourceId: number): boolean {
    return [...this.waitingJournals].some(({ heldIds }) => heldIds.has(sourceId));
  }

  isOpen(document: OpenDocument): boolean {
    return this.documents.get(document.id) === document;
  }

  publish(document: OpenDocument): void {
    if (this.isOpen(document)) this.host.emit('document', viewOf(document));
  }

  notify(kind: Notice['kind'], text: string): void {
    if (!this.isDisposed) this.host.emit('notice', { kind, text });
  }

  /** For a fault that has no call to reject. `action` completes "Could not …". */
  report(error: unknown, action: string): void {
    if (error instanceof Cancelled) return;
    this.host.logError(error);
    this.notify('error', explain(error, action).message);
  }

  /** A change of null is an edit that would change nothing, and adds no step. */
  commit(document: OpenDocument, change: Change | null, selection: FrameRange): EditResult {
    if (!this.isOpen(document)) throw new Cancelled();
    if (!change) return { selection, splices: [] };
    const result = document.commit(change);
    this.publish(document);
    return result;
  }

  newJournal(fileName: string, documentName: string, byteCount = 0): Journal {
    return new Journal(this.folder, fileName, byteCount, (error) => {
      this.host.logError(error);
      const fault = explain(error, `keep a record of the edits to "${documentName}" in ${this.folder.path}`);
      this.notify('warning', `${fault.message} A crash would lose them, so save soon.`);
    });
  }

  /** Runs a job during which the document refuses edits. */
  async holding<Result>(
    document: OpenDocument,
    request: Pick<JobRequest, 'label'>,
    work: (job: Job) => Promise<Result>,
  ): Promise<Result> {
    if (this.free(document.id) !== document) throw new Cancelled();
    const result = this.jobs.run({ ...request, documentId: document.id, mustFinish: true }, work).finally(() => {
      document.hold = null;
      this.publish(document);
    });
    document.hold = Promise.allSettled([result]);
    this.publish(document);
    return result;
  }

  /** Runs `read`, and again if it fails and the disk then shows why: a source only has a new date, or has been lost. */
  async retryingReads<Result>(read: () => Promise<Result>): Promise<Result> {
    for (;;) {
      const { revision } = this.sources;
      try {
        return await read();
      } catch (error) {
        if (!(error instanceof Cancelled)) await this.suspectDisk();
        if (error instanceof Cancelled || this.sources.revision === revision) throw error;
      }
    }
  }

  /** Lends a snapshot of some audio of a document to `work`, which may be run more than once. */
  read<Result>(
    document: OpenDocument,
    audio: { pieces: Pieces; format: WavFormat },
    work: (audio: Snapshot) => Promise<Result>,
  ): Promise<Result> {
    return this.retryingReads(() => {
      const pieces = document.withStandIns(audio.pieces);
      return this.sources.lend(sourceIdsOf(pieces), (table) => work(snapshotOf(pieces, audio.format, table)));
    });
  }

  setClipboard(clip: (Clip & { format: WavFormat }) | null): void {
    const old = this.clipboard;
    this.clipboard = clip && { ...clip, heldIds: this.sources.withKept(sourceIdsOf(clip.pieces)) };
    this.sources.hold(this.clipboard?.heldIds ?? []);
    this.sources.release(old?.heldIds ?? []);
    this.host.emit('clipboard', { hasClipboard: clip !== null });
  }

  /** Has a source drawn again after a change on disk. Its peaks are scanned anew if they may be wrong. */
  redraw(sourceId: number, mayDiffer: boolean): void {
    if (mayDiffer) this.peaks.forget(sourceId);
    else this.peaks.forgetIfFailed(sourceId);
    this.peaksImproved(new Set([sourceId]));
  }

  private peaksImproved(sourceIds: ReadonlySet<number>): void {
    for (const document of this.documents.values()) {
      if (![...sourceIds].some((id) => document.heldIds.has(id))) continue;
      document.peaksRevision++;
      this.publish(document);
    }
  }
}

export function partOf(state: DocumentState, { start, end }: FrameRange): Pick<DocumentState, 'pieces' | 'format'> {
  return { pieces: slicePieces(state.pieces, start, end), format: state.format };
}
