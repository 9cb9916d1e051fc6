import fs from 'node:fs/promises';
import { basename } from 'node:path';
import { RiffleError } from '../../core/error';
import { sparingReserve } from '../../files/drive-space';
import { whileReading } from '../../files/file-users';
import { syncFolder } from '../../files/safe-file';
import {
  checkOrdinary,
  closeDescriptor,
  importedFormat,
  importSummary,
  openDescriptor,
  summaryOf,
  type WavContents,
} from './wav-file';
import type { ImportResult } from '../../formats/import';
import { isCompressed, type WavFormat } from '../../wav/format';
import type { Engine } from '../services';
import { stampAt, stampOf } from '../../files/file-stamp';
import type { Job } from '../../workers/jobs';
import type { DocumentFile } from '../open-document';
import { newSourceId, scratchName, Source, type SourceDetails } from './source';

export interface OpenedSource {
  /** The caller has a hold on it. */
  readonly source: Source;
  readonly wav: WavContents;
}

export interface LoadedFile extends OpenedSource {
  readonly file: DocumentFile;
  /** What a save writes, when that is not the source's own format. */
  readonly format?: WavFormat;
}

/** Takes over the descriptor, and closes it if the file is not a WAV that can be read. */
export async function openSource(
  engine: Engine,
  fd: number,
  details: Omit<SourceDetails, 'stamp'>,
): Promise<OpenedSource> {
  try {
    const fresh = await stampOf(fd);
    const wav = await engine.pools.view.run('readWav', { fd, name: details.name });
    const stamp = details.origin === null ? fresh : await engine.digests.withQuickDigest(fresh, fd);
    return { wav, source: engine.sources.add(Object.assign(new Source({ ...details, stamp }, wav.layout), { fd })) };
  } catch (error) {
    await closeDescriptor(fd);
    throw error;
  }
}

/** `write` makes a WAV at the path. It is synced before anything can refer to it, and removed if anything fails. */
export async function newScratch(
  engine: Engine,
  job: Job,
  details: Pick<SourceDetails, 'name' | 'kept'>,
  write: (path: string) => Promise<void>,
): Promise<OpenedSource> {
  const id = newSourceId();
  const path = engine.folder.pathOf(scratchName(id));
  await engine.folder.create();
  try {
    await sparingReserve(
      engine.folder.path,
      () => job.cancel(),
      () => write(path),
    );
    const handle = await fs.open(path, 'r+');
    await handle.datasync().finally(() => handle.close());
    await syncFolder(engine.folder.path);
    return await openSource(engine, await openDescriptor(path), { ...details, id, path, origin: null });
  } catch (error) {
    await fs.rm(path, { force: true });
    throw error;
  }
}

async function importFile(engine: Engine, path: string, job: Job): Promise<LoadedFile> {
  const name = basename(path);
  const stamp = await stampAt(path);
  if (!stamp) throw new RiffleError('ENOENT', `"${name}" was moved or deleted while it was being opened.`);
  let report!: ImportResult;
  const opened = await newScratch(engine, job, { name }, async (to) => {
    report = await engine.pools.job.run('importAudio', { from: path, to }, job.part(1));
  });
  const summary = importSummary(report, stamp.byteCount);
  const file = { path, stamp, isImport: true, isLossy: report.codec !== 'flac', summary };
  return { ...opened, file, format: importedFormat(report, opened.wav.layout.format) };
}

/** Describes a WAV that Riffle can read where it lies. */
export function wavFile(path: string, { id, stamp }: Pick<Source, 'id' | 'stamp'>, wav: WavContents): DocumentFile {
  const isLossy = isCompressed(wav.layout.format);
  return { sourceId: id, path, stamp, isImport: false, isLossy, summary: summaryOf(wav) };
}

/** Opens the WAV that `fd` reads, and takes over the descriptor. `origin` is `path` with its links followed. */
export async function loadWav(engine: Engine, fd: number, path: string, origin = path): Promise<LoadedFile> {
  const { source, wav } = await openSource(engine, fd, {
    id: newSourceId(),
    name: basename(path),
    path: origin,
    origin,
  });
  return { source, wav, file: wavFile(path, source, wav) };
}

/** Opens a WAV where it lies. Other formats are decoded first, in `job` or else in a job of their own. */
export function loadFile(engine: Engine, path: string, job?: Job): Promise<LoadedFile> {
  return whileReading(path, async () => {
    await checkOrdinary(path);
    if (await engine.pools.view.run('detectCompressed', path)) {
      if (job) return importFile(engine, path, job);
      const label = `Opening "${basename(path)}"`;
      return engine.jobs.run({ label, documentId: null }, (own) => importFile(engine, path, own));
    }
    const origin = await fs.realpath(path);
    return loadWav(engine, await openDescriptor(origin), path, origin);
  });
}
