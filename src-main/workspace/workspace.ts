import type { Handlers } from '../api/call';
import type { documentCalls } from '../api/document-calls';
import type { EditResult } from '../api/document-views';
import type { FrameRange } from '../api/frame-range';
import type { TakeRemains } from '../recording/take-writer';
import { applyEffect } from './actions/apply-effect';
import { closeAll, closeDocument, dispose } from './actions/close';
import { copy, edit, goToHistory, silenceLostAudio } from './actions/edit';
import { exportAudio, exportRegions, regionNames } from './actions/export';
import { exportMarkers, importMarkers } from './actions/import-markers';
import { appendFile, includeUncertainAudio, insertRecording, pasteAsNew } from './actions/insert-file';
import { createOpener, openTake, openWithDialog } from './actions/open';
import { viewingHandlers } from './actions/query';
import { reloadDocument } from './actions/reload';
import { save, saveAs } from './actions/save';
import { viewOf } from './document-view';
import type { WorkspaceHost } from './host';
import { restore, restoreWaiting } from './journal/recovery';
import { rehearseOpening } from './rehearsal';
import { Engine, type Threads } from './services';
import { checkDisk } from './sources/disk-check';

/** Polling, unlike watching, works on every kind of drive. */
const DISK_POLL_MS = 2000;

export interface Workspace {
  readonly handlers: Handlers<typeof documentCalls>;
  /** Resolves to the document's id. A file that is already open comes to the front. */
  open(path: string): Promise<string>;
  /** Brings back the edits that a crash left unsaved, and clears up after it. It never rejects. */
  restore(): Promise<void>;
  openTake(path: string, remains: TakeRemains): Promise<void>;
  /** Puts a finished take in the place of `range`, as one edit. The take's file is not needed afterwards. */
  insertRecording(id: string, takePath: string, range: FrameRange, remains?: TakeRemains): Promise<EditResult>;
  /** Makes the first opening as quick as later ones, unless a file is open already. It never rejects. */
  rehearse(): Promise<void>;
  pathOf(id: string): string | null;
  /** Looks at once for changes by other programs. It never rejects. */
  checkDisk(): Promise<void>;
  /**
   * Waits for running edits and writes, asks about each tab that is not saved, and throws `Cancelled` if the user backs
   * out. `beforeClosing` runs once no question is left, and whatever it changes is asked about too.
   */
  closeAll(beforeClosing?: () => Promise<void>): Promise<void>;
  /** Stops all work. Documents that still have unsaved changes come back at the next launch. */
  dispose(): Promise<void>;
}

export function createWorkspace(host: WorkspaceHost, threads: Threads): Workspace {
  const engine = new Engine(host, threads, check);
  const openNow = createOpener(engine);
  let restoring = Promise.resolve();
  let rehearsing = Promise.resolve();
  let checking = Promise.resolve();
  let nextCheck: Promise<void> | undefined;

  /** Checks run one at a time, and all who ask during one share the next, so a drive that hangs gathers no queue. */
  function check(): Promise<void> {
    nextCheck ??= checking = checking
      .then(async () => {
        nextCheck = undefined;
        if (!engine.isDisposed) await checkDisk(engine);
        await restoreWaiting(engine);
      })
      .catch((error) => void (engine.isDisposed || host.logError(error)));
    return nextCheck;
  }

  async function open(path: string): Promise<string> {
    await restoring;
    // Edits that were waiting for this file come back first, so that their tab is the one that opens.
    if (engine.waitingJournals.size > 0) await check();
    return openNow(path);
  }

  const poll = setInterval(() => void check(), DISK_POLL_MS).unref();

  const handlers: Handlers<typeof documentCalls> = {
    ...viewingHandlers(engine),
    listDocuments: () => ({
      documents: [...engine.documents.values()].map(viewOf),
      jobs: engine.jobs.views(),
      hasClipboard: engine.clipboard !== null,
    }),
    openWithDialog: () => openWithDialog(engine, open),
    closeDocument: ({ id }) => closeDocument(engine, id),
    reloadDocument: ({ id }) => reloadDocument(engine, id),
    save: ({ id }) => save(engine, id),
    saveAs: ({ id }) => saveAs(engine, id),
    exportAudio: ({ id, selection, options }) => exportAudio(engine, id, selection, options),
    previewRegionNames: ({ id, template, format }) => regionNames(engine.document(id), template, format),
    exportRegions: ({ id, template, options }) => exportRegions(engine, id, template, options),
    exportMarkers: ({ id, format }) => exportMarkers(engine, id, format),
    importMarkers: ({ id }) => importMarkers(engine, id),
    cancelJob: ({ jobId }) => engine.jobs.cancel(jobId),
    edit: (input) => edit(engine, input.id, input.selection, input.edit),
    copy: ({ id, selection }) => copy(engine, id, selection),
    pasteAsNew: () => pasteAsNew(engine),
    appendFile: ({ id, selection }) => appendFile(engine, id, selection),
    includeUncertainAudio: ({ id, selection }) => includeUncertainAudio(engine, id, selection),
    silenceLostAudio: ({ id, selection }) => silenceLostAudio(engine, id, selection),
    goToHistory: ({ id, index }) => goToHistory(engine, id, index),
    applyEffect: (request) => applyEffect(engine, request),
  };

  return {
    handlers,
    open,
    restore: () => (restoring = restoring.then(() => restore(engine)).then(check)),
    openTake: (path, remains) => restoring.then(() => openTake(engine, path, remains)),
    insertRecording: (id, takePath, range, remains) =>
      insertRecording(engine, id, takePath, range, remains?.markers ?? []),
    rehearse() {
      if (engine.documents.size > 0 || engine.isDisposed) return rehearsing;
      return (rehearsing = rehearseOpening(engine).catch((error) => host.logError(error)));
    },
    pathOf: (id) => engine.document(id).file?.path ?? null,
    checkDisk: check,
    closeAll: (beforeClosing) => restoring.then(() => closeAll(engine, beforeClosing)),
    async dispose() {
      clearInterval(poll);
      await Promise.all([restoring, rehearsing]);
      await dispose(engine, checking);
    },
  };
}
