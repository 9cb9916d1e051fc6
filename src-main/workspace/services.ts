import { Jobs } from '../workers/jobs';
import { Clipboard } from './clipboard';
import { DocumentReader } from './document-reader';
import { DocumentRegistry } from './document-registry';
import { DocumentWriter } from './document-writer';
import type { WorkspaceHost } from './host';
import { UnsavedFolder } from './journal/unsaved-folder';
import { WaitingJournals } from './journal/waiting-journals';
import { Notices } from './notices';
import { PeakScanner } from './peaks/peak-scanner';
import type { Pools } from './pools';
import { FileReplacer } from './replace-file';
import { ScratchRenderer } from './scratch-renderer';
import { ContentComparer } from './sources/content-comparer';
import { SourceBackups } from './sources/source-backups';
import { SourceLoader } from './sources/source-loader';
import { SourceRegistry } from './sources/source-registry';

/** The parts of the workspace. An action names the few that it uses, as `Pick<Services, …>`. */
export interface Services {
  readonly host: WorkspaceHost;
  /** Aborted once the workspace starts to shut down. */
  readonly shutdown: AbortSignal;
  /** Looks now for changes by other programs to every file in use. It never rejects. */
  checkDisk(): Promise<void>;
  readonly notices: Notices;
  readonly jobs: Jobs;
  readonly pools: Pools;
  readonly unsavedFolder: UnsavedFolder;
  readonly waitingJournals: WaitingJournals;
  readonly sources: SourceRegistry;
  readonly comparer: ContentComparer;
  readonly loader: SourceLoader;
  readonly backups: SourceBackups;
  readonly documents: DocumentRegistry;
  readonly clipboard: Clipboard;
  readonly peaks: PeakScanner;
  readonly reader: DocumentReader;
  readonly writer: DocumentWriter;
  readonly renderer: ScratchRenderer;
  readonly replacer: FileReplacer;
}

export function createServices(
  { host, shutdown, checkDisk }: Pick<Services, 'host' | 'shutdown' | 'checkDisk'>,
  pools: Pools,
): Services {
  const notices = new Notices({ host, shutdown });
  const jobs = new Jobs((views) => host.emit('jobs', views));
  const unsavedFolder = new UnsavedFolder(host.dataFolder);
  const waitingJournals = new WaitingJournals();
  const sources = new SourceRegistry({ removed: (id) => peaks.forget(id), failed: (error) => host.logError(error) });
  const comparer = new ContentComparer({ jobs, pools, sources });
  const loader = new SourceLoader({ comparer, host, jobs, pools, sources, unsavedFolder });
  const reader = new DocumentReader({ checkDisk, sources });
  const backups = new SourceBackups({ pools, reader, sources, unsavedFolder, waitingJournals });
  const documents = new DocumentRegistry({ checkDisk, host, jobs, notices, sources, unsavedFolder });
  const clipboard = new Clipboard({ host, sources });
  const peaks: PeakScanner = new PeakScanner({ checkDisk, documents, host, notices, pools, sources });
  const writer = new DocumentWriter({ host, pools, reader, sources, unsavedFolder });
  const renderer = new ScratchRenderer({ loader, notices, pools, reader, sources, unsavedFolder });
  const replacer = new FileReplacer({ backups, comparer, notices, sources, unsavedFolder });
  return {
    host,
    shutdown,
    checkDisk,
    notices,
    jobs,
    pools,
    unsavedFolder,
    waitingJournals,
    sources,
    comparer,
    loader,
    backups,
    documents,
    clipboard,
    peaks,
    reader,
    writer,
    renderer,
    replacer,
  };
}
