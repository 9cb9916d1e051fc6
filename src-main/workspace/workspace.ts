import type { batchCalls } from '../api/calls/batch-calls';
import type { Handlers } from '../api/call';
import type { chainCalls } from '../api/calls/chain-calls';
import type { documentCalls } from '../api/calls/document-calls';
import type { EditResult, Thumbnail } from '../api/document-views';
import type { effectCalls } from '../api/calls/effect-calls';
import type { playbackCalls } from '../api/calls/playback-calls';
import type { FrameRange } from '../api/frame-range';
import type { Punch } from '../recording/take-delivery';
import type { TakeRemains } from '../recording/disk/take-writer';
import { applyChain } from './actions/edit/apply-effect';
import { batchHandlers } from './actions/batch';
import { closeAll, closeDocument } from './actions/close';
import { copy } from './actions/edit/copy';
import { edit, silenceLostAudio } from './actions/edit/edit';
import { exportAudio } from './actions/export';
import { exportMarkers } from './actions/export-markers';
import { exportRegions, regionNames } from './actions/export-regions';
import { exportThroughChain } from './actions/export-through-chain';
import { importMarkers } from './actions/import-markers';
import { appendFile, includeUncertainAudio } from './actions/edit/insert-file';
import { insertRecording, punchIn } from './actions/edit/insert-take';
import { joinFiles } from './actions/join';
import { chainHandlers } from './actions/manage-chains';
import {
  createOpener,
  openRawWithDialog,
  openTake,
  openWithDialog,
  type Opener,
  type OpenOptions,
} from './actions/open';
import { pasteAsNew } from './actions/edit/paste';
import { playbackHandlers } from './actions/play';
import { previewHandlers } from './actions/preview';
import { queryHandlers } from './actions/query';
import { reloadDocument } from './actions/reload';
import { rename } from './actions/rename';
import { save } from './actions/save';
import { shutDown } from './actions/shut-down';
import { goToHistory } from './actions/edit/undo';
import { trash } from './actions/trash';
import { viewOf } from './document-view';
import type { WorkspaceHost } from './host';
import { restore, restoreWaiting } from './journal/recovery';
import { createPools, type Pools } from './pools';
import { createServices, type Services } from './services';
import { checkForChanges } from './sources/disk-check';
import { DiskPoller } from './sources/disk-poller';

type WorkspaceCalls = typeof batchCalls &
  typeof chainCalls &
  typeof documentCalls &
  typeof effectCalls &
  typeof playbackCalls;

/** The open documents and all that can be done with them, as the shell and the recorder see it. */
export interface Workspace {
  readonly handlers: Handlers<WorkspaceCalls>;
  /** Resolves to the document's id. A file that is already open comes to the front. */
  open(path: string, options?: OpenOptions): Promise<string>;
  /** Null when no file is there. It rejects for a file that is not a WAV. */
  thumbnailOf(path: string): Promise<Thumbnail | null>;
  /** Brings back the edits that a crash left unsaved, and clears up after it. It never rejects. */
  restore(): Promise<void>;
  /** Opens a finished take in a new tab, and resolves to the document's id. */
  openTake(path: string, remains: TakeRemains): Promise<string>;
  /** Puts a finished take in the place of `range`, as one edit. The take's file is not needed afterwards. */
  insertRecording(id: string, takePath: string, range: FrameRange, remains?: TakeRemains): Promise<EditResult>;
  /** Puts a punch into a document. Resolves to how late its lead-in was heard in the take, in seconds, if it was. */
  punchIn(id: string, takePath: string, range: FrameRange, punch: Punch): Promise<number | null>;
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

/** Routes each call of the page to its action. */
function handlersOf(services: Services, open: Opener): Handlers<WorkspaceCalls> {
  const { clipboard, documents, jobs } = services;
  return {
    ...queryHandlers(services),
    ...playbackHandlers(services),
    ...previewHandlers(services),
    ...chainHandlers(services),
    ...batchHandlers(services),
    exportThroughChain: (request) => exportThroughChain(services, request),
    listDocuments: () => ({
      documents: documents.list().map(viewOf),
      jobs: jobs.views(),
      hasClipboard: clipboard.contents !== null,
    }),
    openWithDialog: () => openWithDialog(services, open),
    openRawWithDialog: () => openRawWithDialog(services, open),
    closeDocument: ({ id }) => closeDocument(services, id),
    reloadDocument: ({ id, raw }) => reloadDocument(services, id, raw),
    renameFile: ({ id, name }) => rename(services, id, name),
    trashFile: ({ id }) => trash(services, id),
    save: ({ id }) => save(services, id),
    saveAs: ({ id }) => save(services, id, { asNewFile: true }),
    exportAudio: ({ id, selection, channels, options }) =>
      exportAudio(services, id, selection, { ...options, channels: channels ?? undefined }),
    previewRegionNames: ({ id, template, format, splitting }) =>
      regionNames(documents.get(id), template, format, splitting),
    exportRegions: ({ id, template, options, splitting }) => exportRegions(services, id, template, options, splitting),
    async joinFiles({ asChannels }) {
      const path = await joinFiles(services, asChannels);
      await services.checkDisk();
      await open(path);
    },
    exportMarkers: ({ id, format }) => exportMarkers(services, id, format),
    importMarkers: ({ id }) => importMarkers(services, id),
    cancelJob: ({ jobId }) => jobs.cancel(jobId),
    edit: (input) => edit(services, input.id, input.selection, input.edit),
    copy: ({ id, selection, channels }) => copy(services, id, selection, channels),
    pasteAsNew: () => pasteAsNew(services),
    appendFile: ({ id, selection }) => appendFile(services, id, selection),
    includeUncertainAudio: ({ id, selection }) => includeUncertainAudio(services, id, selection),
    silenceLostAudio: ({ id, selection }) => silenceLostAudio(services, id, selection),
    goToHistory: ({ id, index }) => goToHistory(services, id, index),
    applyChain: (request) => applyChain(services, request),
  };
}

/** `threads` is the script of a worker thread, or pools that were started earlier. The workspace disposes of them. */
export function createWorkspace(host: WorkspaceHost, threads: { workerPath: string } | Pools): Workspace {
  const pools = 'workerPath' in threads ? createPools(threads.workerPath) : threads;
  const shutdown = new AbortController();
  const poller = new DiskPoller(async () => {
    try {
      if (!shutdown.signal.aborted) await checkForChanges(services);
      await restoreWaiting(services);
    } catch (error) {
      if (!shutdown.signal.aborted) host.logError(error);
    }
  });
  const checkDisk = (): Promise<void> => poller.checkNow();
  const services: Services = createServices({ host, shutdown: shutdown.signal, checkDisk }, pools);
  const openNow = createOpener(services);
  let restoring = Promise.resolve();

  async function open(path: string, options?: OpenOptions): Promise<string> {
    await restoring;
    // Edits that were waiting for this file come back first, so that their tab is the one that opens.
    if (services.waitingJournals.size > 0) await checkDisk();
    return openNow(path, options);
  }

  return {
    handlers: handlersOf(services, open),
    open,
    thumbnailOf: (path) => services.pools.scan.run('readThumbnail', path),
    restore: () => (restoring = restoring.then(() => restore(services)).then(checkDisk)),
    openTake: (path, remains) => restoring.then(() => openTake(services, path, remains)),
    insertRecording: (id, takePath, range, remains) =>
      insertRecording(services, id, takePath, range, remains?.markers ?? []),
    punchIn: (id, takePath, range, punch) => punchIn(services, id, takePath, range, punch),
    pathOf: (id) => services.documents.get(id).file?.path ?? null,
    checkDisk,
    closeAll: (beforeClosing) => restoring.then(() => closeAll(services, beforeClosing)),
    async dispose() {
      poller.stop();
      await restoring;
      shutdown.abort();
      await shutDown(services, poller.latest);
    },
  };
}
