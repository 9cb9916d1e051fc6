import { randomUUID } from 'node:crypto';
import type { EditResult } from '../api/document-views';
import type { FrameRange } from '../api/frame-range';
import { Cancelled, explain, RiffleError } from '../core/error';
import type { Change, DocumentState } from '../document/state';
import { followLinks } from '../files/paths';
import type { Job, Jobs } from '../workers/jobs';
import { viewOf } from './document-view';
import type { WorkspaceHost } from './host';
import type { EntryOf } from './journal/journal-format';
import { JournalWriter } from './journal/journal-writer';
import type { UnsavedFolder } from './journal/unsaved-folder';
import type { Notices } from './notices';
import { OpenDocument } from './open-document';
import type { SourceRegistry } from './sources/source-registry';

interface Needs {
  checkDisk(): Promise<void>;
  readonly host: WorkspaceHost;
  readonly jobs: Jobs;
  readonly notices: Notices;
  readonly sources: SourceRegistry;
  readonly unsavedFolder: UnsavedFolder;
}

/** The open tabs. Every change to a document goes through here, so that the window hears of it. */
export class DocumentRegistry {
  private readonly byId = new Map<string, OpenDocument>();

  constructor(private readonly needs: Needs) {}

  list(): OpenDocument[] {
    return [...this.byId.values()];
  }

  find(id: string): OpenDocument | undefined {
    return this.byId.get(id);
  }

  async findByPath(path: string): Promise<OpenDocument | undefined> {
    const target = await followLinks(path).catch(() => path);
    for (const document of this.byId.values()) {
      const own = document.file?.path;
      if (own && (own === path || (await followLinks(own).catch(() => own)) === target)) return document;
    }
    return undefined;
  }

  isOpen(document: OpenDocument): boolean {
    return this.byId.get(document.id) === document;
  }

  /** The document. Throws if it has been closed. */
  get(id: string): OpenDocument {
    const document = this.byId.get(id);
    if (!document) throw new RiffleError('no-document', 'That file is no longer open.');
    return document;
  }

  /** The document. Throws if a job has locked it. */
  unlocked(id: string): OpenDocument {
    const document = this.get(id);
    if (document.lock)
      throw new RiffleError('busy', `"${document.name}" is busy. Wait for its job to end, or cancel it.`);
    return document;
  }

  /** The document. Throws if a job has locked it, or if some of its audio is lost. */
  editable(id: string): OpenDocument {
    const document = this.unlocked(id);
    document.checkReadable();
    return document;
  }

  /** The document, once its job has ended and the disk has been checked. Throws if some of its audio is lost. */
  async checked(id: string): Promise<OpenDocument> {
    do await this.whenUnlocked(id, this.needs.checkDisk);
    while (this.get(id).lock);
    return this.editable(id);
  }

  /** Runs `action` as soon as the document is unlocked, before another job can lock it. */
  async whenUnlocked<Result>(id: string, action: () => Result): Promise<Awaited<Result>> {
    while (this.get(id).lock) await this.get(id).lock;
    return await action();
  }

  /** Runs a job during which the document refuses other edits. */
  async whileLocked<Result>(
    document: OpenDocument,
    label: string,
    work: (job: Job) => Promise<Result>,
  ): Promise<Result> {
    if (this.unlocked(document.id) !== document) throw new Cancelled();
    const result = this.needs.jobs.run({ label, documentId: document.id, mustFinish: true }, work).finally(() => {
      document.lock = null;
      this.publish(document);
    });
    document.lock = Promise.allSettled([result]);
    this.publish(document);
    return result;
  }

  /** Applies an edit. A null change is an edit that would change nothing: it adds no step, and gives `selection` back. */
  commit(document: OpenDocument, change: Change | null, selection: FrameRange): EditResult {
    if (!this.isOpen(document)) throw new Cancelled();
    if (!change) return { selection, splices: [] };
    const result = document.commit(change);
    this.publish(document);
    return result;
  }

  /** Sends the document's view to the window. */
  publish(document: OpenDocument): void {
    if (this.isOpen(document)) this.needs.host.emit('document', viewOf(document));
  }

  /** Makes a document with a new journal. It has no tab until it is added or shown. */
  create(start: EntryOf<'start'>, initial: DocumentState, id: string = randomUUID()): OpenDocument {
    // Journal names sort by age, so that restored tabs come back in the order they were opened.
    const journal = this.newJournal(`${Date.now()}-${randomUUID()}.journal`, start.name);
    const document = new OpenDocument(id, start, initial, journal, this.needs.sources);
    document.begin();
    return document;
  }

  /** A journal writer that warns the user when it cannot write. `byteCount` is above 0 to continue an existing file. */
  newJournal(fileName: string, documentName: string, byteCount = 0): JournalWriter {
    const { host, notices, unsavedFolder } = this.needs;
    return new JournalWriter(unsavedFolder, fileName, byteCount, (error) => {
      host.logError(error);
      const fault = explain(error, `keep a record of the edits to "${documentName}" in ${unsavedFolder.path}`);
      notices.show('warning', `${fault.message} A crash would lose them, so save soon.`);
    });
  }

  /** Gives a document a tab, or the tab of the document that has its id. */
  add(document: OpenDocument): void {
    this.byId.set(document.id, document);
    this.publish(document);
  }

  /** Adds a document, and brings its tab to the front. */
  show(document: OpenDocument): void {
    this.add(document);
    this.needs.host.emit('showDocument', { id: document.id });
  }

  /** Takes away a document's tab. The caller then closes or discards its journal. */
  remove(document: OpenDocument): void {
    this.byId.delete(document.id);
    this.needs.host.emit('documentClosed', { id: document.id });
  }

  /** Forgets every document at shutdown, without telling the window. */
  clear(): void {
    this.byId.clear();
  }
}
