import fs from 'node:fs/promises';
import { basename } from 'node:path';
import {
  importedContents,
  importedFormat,
  importSummary,
  summaryOf,
  type WavContents,
} from '../../conversion/wav-file';
import { RiffleError } from '../../core/error';
import { checkRegularFile, closeDescriptor, openDescriptor } from '../../files/descriptors';
import { withReserveGuard } from '../../files/drive-space';
import { stampAt, stampOf, withDescriptor } from '../../files/file-stamp';
import { whileReading } from '../../files/file-users';
import { followLinks, realPath, syncFolder } from '../../files/paths';
import type { ImportOptions, ImportResult } from '../../formats/import';
import { isCompressed, type WavFormat } from '../../wav/format';
import type { Job, Jobs } from '../../workers/jobs';
import type { WorkspaceHost } from '../host';
import type { UnsavedFolder } from '../journal/unsaved-folder';
import type { DocumentFile } from '../open-document';
import type { Pools } from '../pools';
import { withAacPort } from './aac-relay';
import type { ContentComparer } from './content-comparer';
import { seekableContents } from './seekable-contents';
import { newSourceId, scratchName, Source, type SourceDetails } from './source';
import type { SourceRegistry } from './source-registry';

/** A shorter file is decoded so soon that a provisional tab would only flicker. */
const LEAST_SEEKABLE_SECONDS = 120;

interface Needs {
  readonly comparer: ContentComparer;
  readonly host: Pick<WorkspaceHost, 'openAacStream'>;
  readonly jobs: Jobs;
  readonly pools: Pools;
  readonly sources: SourceRegistry;
  readonly unsavedFolder: UnsavedFolder;
}

export interface OpenedSource {
  /** The caller has a reference to it, and must release that. */
  readonly source: Source;
  readonly wav: WavContents;
}

export interface LoadedFile extends OpenedSource {
  readonly file: DocumentFile;
  /** What a save writes, when that is not the source's own format. */
  readonly format?: WavFormat;
}

function describeWav(path: string, { id, stamp }: Source, wav: WavContents): DocumentFile {
  const isLossy = isCompressed(wav.layout.format);
  return { sourceId: id, path, stamp, isImport: false, isLossy, summary: summaryOf(wav) };
}

/** Turns files into sources. */
export class SourceLoader {
  constructor(private readonly needs: Needs) {}

  /** Opens a WAV in place. Other formats are first decoded to scratch, in `job` or else in a job of their own. */
  load(path: string, job?: Job, options: Pick<ImportOptions, 'raw'> = {}): Promise<LoadedFile> {
    const { jobs, pools } = this.needs;
    return whileReading(path, async () => {
      await checkRegularFile(path);
      if (options.raw || (await pools.view.run('detectCompressed', path))) {
        if (job) return this.decode(path, job, options);
        return jobs.run({ label: `Opening "${basename(path)}"`, documentId: null }, (own) =>
          this.decode(path, own, options),
        );
      }
      const origin = await realPath(path);
      return this.loadOpenWav(await openDescriptor(origin), path, origin);
    });
  }

  /** Opens a long FLAC or MP3 to be read directly. Null for any other file, which `load` then opens or refuses. */
  async loadSeekable(path: string): Promise<LoadedFile | null> {
    const { pools, sources } = this.needs;
    const kind = await pools.view.run('detectCompressed', path).catch(() => null);
    if (kind !== 'flac' && kind !== 'mp3') return null;
    const [name, origin] = [basename(path), await realPath(path)];
    const fd = await openDescriptor(origin);
    let source: Source | undefined;
    try {
      const stamp = await stampOf(fd);
      const seekInfo = await pools.view.run('readSeekInfo', { fd, kind });
      if (!seekInfo || seekInfo.frameCount < LEAST_SEEKABLE_SECONDS * seekInfo.sampleRate) return null;
      const { wav, format, summary } = seekableContents(seekInfo, name, stamp.byteCount);
      const details = { id: newSourceId(), name, origin, path: origin, stamp, seekInfo };
      source = sources.add(Object.assign(new Source(details, wav.layout), { fd }));
      return { source, wav, format, file: { path, stamp, isImport: true, isLossy: kind === 'mp3', summary } };
    } finally {
      if (!source) await closeDescriptor(fd);
    }
  }

  /** Loads the WAV that `fd` reads, and takes over the descriptor. `origin` is `path` with its links followed. */
  async loadOpenWav(fd: number, path: string, origin = path): Promise<LoadedFile> {
    const { source, wav } = await this.register(fd, { id: newSourceId(), name: basename(path), path: origin, origin });
    return { source, wav, file: describeWav(path, source, wav) };
  }

  /** Reads a file that a save has written, and describes it as it will be at `path`. The source is not registered. */
  readBack(temporaryPath: string, path: string): Promise<{ source: Source; file: DocumentFile }> {
    const { comparer, pools } = this.needs;
    return withDescriptor(temporaryPath, async (fd) => {
      const [name, origin] = [basename(path), await followLinks(path)];
      const wav = await pools.view.run('readWav', { fd, name });
      const stamp = await comparer.withQuickDigest(await stampOf(fd), fd);
      const source = new Source({ id: newSourceId(), name, origin, path: origin, stamp }, wav.layout);
      return { source, file: describeWav(path, source, wav) };
    });
  }

  /** Makes a source of the WAV that `write` puts at a path in the unsaved folder. It is synced first, or else removed. */
  async createScratch(
    job: Job,
    details: Pick<SourceDetails, 'name' | 'untouched'>,
    write: (path: string) => Promise<void>,
  ): Promise<OpenedSource> {
    const { unsavedFolder } = this.needs;
    const id = newSourceId();
    const path = unsavedFolder.pathOf(scratchName(id));
    await unsavedFolder.create();
    try {
      await withReserveGuard(
        unsavedFolder.path,
        () => job.cancel(),
        () => write(path),
      );
      const handle = await fs.open(path, 'r+');
      await handle.datasync().finally(() => handle.close());
      await syncFolder(unsavedFolder.path);
      return await this.register(await openDescriptor(path), { ...details, id, path, origin: null });
    } catch (error) {
      await fs.rm(path, { force: true });
      throw error;
    }
  }

  /** Takes over the descriptor, and closes it if the file is not a WAV that can be read. */
  private async register(fd: number, details: Omit<SourceDetails, 'stamp'>): Promise<OpenedSource> {
    const { comparer, pools, sources } = this.needs;
    try {
      const fresh = await stampOf(fd);
      const wav = await pools.view.run('readWav', { fd, name: details.name });
      const stamp = details.origin === null ? fresh : await comparer.withQuickDigest(fresh, fd);
      return { wav, source: sources.add(Object.assign(new Source({ ...details, stamp }, wav.layout), { fd })) };
    } catch (error) {
      await closeDescriptor(fd);
      throw error;
    }
  }

  private async decode(path: string, job: Job, options: ImportOptions): Promise<LoadedFile> {
    const name = basename(path);
    const stamp = await stampAt(path);
    if (!stamp) throw new RiffleError('ENOENT', `"${name}" was moved or deleted while it was being opened.`);
    const { workerPath } = this.needs.pools.job;
    let report!: ImportResult;
    const opened = await this.createScratch(job, { name }, async (to) => {
      report = await withAacPort(this.needs.host, (aacPort) =>
        this.needs.pools.job.run('importAudio', { ...options, from: path, to, aacPort, workerPath }, job.part(1)),
      );
    });
    const summary = importSummary(report, stamp.byteCount);
    const file = { path, stamp, isImport: true, isLossy: report.isLossy, raw: options.raw, summary };
    return {
      ...opened,
      wav: importedContents(opened.wav, report),
      file,
      format: importedFormat(report, opened.wav.layout.format),
    };
  }
}
