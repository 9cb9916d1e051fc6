import fs from 'node:fs/promises';
import { basename } from 'node:path';
import { RiffleError } from '../core/error';
import { syncFolder } from '../document/safe-file';
import type { KeptChannels } from '../document/snapshot';
import {
  checkOrdinary,
  closeDescriptor,
  importedFormat,
  importSummary,
  openDescriptor,
  summaryOf,
  type WavContents,
} from '../document/source-file';
import type { ImportResult } from '../formats/import';
import { isCompressed, type WavFormat } from '../wav/format';
import type { Engine } from './engine';
import { stampAt, stampOf, type FileStamp } from './file-stamp';
import type { Job } from './jobs';
import type { DocumentFile } from './open-document';
import { newSourceId, scratchName, Source } from './source';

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

interface Place {
  readonly id: number;
  readonly path: string;
  readonly name: string;
  readonly isScratch: boolean;
  readonly isOwn: boolean;
  readonly kept?: KeptChannels;
}

export async function openSource(engine: Engine, { id, name, ...place }: Place): Promise<OpenedSource> {
  const fd = await openDescriptor(place.path);
  try {
    const stamp = await stampOf(fd);
    const wav = await engine.pools.view.run('readWav', { fd, name });
    return { wav, source: engine.sources.add(new Source(id, { ...place, fd, stamp, layout: wav.layout })) };
  } catch (error) {
    await closeDescriptor(fd);
    throw error;
  }
}

/** `write` makes a WAV at the path. It is synced before anything can refer to it, and removed if anything fails. */
export async function newScratch(
  engine: Engine,
  details: Pick<Place, 'name' | 'kept'>,
  write: (path: string) => Promise<void>,
): Promise<OpenedSource> {
  const id = newSourceId();
  const path = engine.folder.pathOf(scratchName(id));
  await engine.folder.create();
  try {
    await write(path);
    const handle = await fs.open(path, 'r+');
    await handle.datasync().finally(() => handle.close());
    await syncFolder(engine.folder.path);
    return await openSource(engine, { ...details, id, path, isScratch: true, isOwn: true });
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
  const opened = await newScratch(engine, { name }, async (to) => {
    report = await engine.pools.job.run('importAudio', { from: path, to }, job.part(1));
  });
  const summary = importSummary(report, stamp.byteCount);
  const file = { path, stamp, isImport: true, isLossy: report.codec !== 'flac', summary };
  return { ...opened, file, format: importedFormat(report, opened.wav.layout.format) };
}

/** Describes a WAV that Riffle can read where it lies. */
export function wavFile(path: string, stamp: FileStamp, wav: WavContents): DocumentFile {
  return { path, stamp, isImport: false, isLossy: isCompressed(wav.layout.format), summary: summaryOf(wav) };
}

/** Opens a WAV where it lies. Other formats are decoded first, in `job` or else in a job of their own. */
export async function loadFile(engine: Engine, path: string, job?: Job): Promise<LoadedFile> {
  const name = basename(path);
  await checkOrdinary(path);
  if (await engine.pools.view.run('detectCompressed', path)) {
    if (job) return importFile(engine, path, job);
    return engine.jobs.run({ label: `Opening "${name}"`, documentId: null }, (own) => importFile(engine, path, own));
  }
  const place = { id: newSourceId(), path: await fs.realpath(path), name, isScratch: false, isOwn: false };
  const { source, wav } = await openSource(engine, place);
  return { source, wav, file: wavFile(path, source.stamp, wav) };
}
