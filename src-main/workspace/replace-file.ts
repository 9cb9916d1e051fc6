import { ftruncate } from 'node:fs';
import { promisify } from 'node:util';
import { basename, dirname, extname } from 'node:path';
import { explain, RiffleError } from '../core/error';
import { describeOutput, isUntouched, type Contents, type OutputOptions } from '../render/output';
import { frameCountOf } from '../document/pieces';
import { followLinks, isTaken, writeSafely } from '../files/safe-file';
import { notesOn, writeOutput } from '../cli/save-output';
import type { SourceTable } from '../render/snapshot';
import type { DocumentState } from '../document/state';
import { counted } from '../wav/error';
import { nearestEncoding } from '../wav/format';
import type { Engine } from './services';
import { sparingReserve } from '../files/drive-space';
import { checkReplaceable } from '../files/file-users';
import { stampAt, type FileStamp } from '../files/file-stamp';
import type { FileFilter } from './host';
import type { Job } from '../workers/jobs';
import { prepareToReplace } from './sources/source-backups';
import type { OpenDocument } from './open-document';
import { jobRunner } from '../render/pool-runner';
import type { Source } from './sources/source';

export interface Destination {
  readonly path: string;
  /** The user has agreed to replace what is there now. */
  readonly overwrite: boolean;
  /** The file that may be replaced, if it is not whatever is there when the write starts. */
  readonly expected?: FileStamp;
  /** A source whose audio need not be kept when this write replaces its file. */
  readonly outdated?: Source;
}

/** The safe replace, with what the workspace adds: a note for the next launch, and care for what tabs still need. */
export async function writeFile<Result>(
  engine: Engine,
  job: Job,
  { path, overwrite, expected, outdated }: Destination,
  steps: { byteCount?: number; write(fd: number): Promise<Result>; written?(temporaryPath: string): Promise<void> },
): Promise<Result> {
  const name = basename(path);
  try {
    const agreed = expected ?? (await stampAt(path));
    const commit = async (rename: () => Promise<void>, temporaryPath: string): Promise<void> => {
      await steps.written?.(temporaryPath);
      const replace = await prepareToReplace(engine, path, job, outdated);
      const now = await stampAt(path);
      if (now && !(agreed && (await engine.digests.compare(agreed, now, path, name)) === 'same')) {
        throw new RiffleError(
          'changed',
          `Another program wrote to "${name}" during the save, so it was left alone. Save again, or choose another name.`,
        );
      }
      job.throwIfCancelled();
      await replace(rename);
    };
    const folder = dirname(await followLinks(path));
    const write = (): Promise<Result> => writeSafely(path, { ...steps, overwrite, commit });
    return await engine.folder.whileWritingIn(folder, () => sparingReserve(folder, () => job.cancel(), write));
  } catch (error) {
    throw explain(error, `save "${name}"`);
  }
}

export interface AudioWrite extends Destination {
  readonly document: OpenDocument;
  readonly state: DocumentState;
  readonly options: Omit<OutputOptions, 'dither'>;
  /** Its share of the job. */
  readonly weight: number;
  /** Runs before the new file takes the place of the old, if samples clipped. It throws to stop that. */
  confirmClipping(sampleCount: number): Promise<void>;
  written?(temporaryPath: string): Promise<void>;
}

function contentsOf(state: DocumentState, sources: SourceTable, chunkSourceId = 0): Contents {
  const handle = sources.get(chunkSourceId);
  return { state, sources, original: handle ? { id: chunkSourceId, handle } : null };
}

function withoutChunks({ start }: OpenDocument): string {
  return `"${start.name}" can no longer be read as it was, so of its metadata only markers, loops, tags and broadcast fields were kept.`;
}

/** Gives the notes for the user. */
export function writeAudio(engine: Engine, job: Job, request: AudioWrite): Promise<string[]> {
  const { document, state, path } = request;
  const options = { ...request.options, dither: engine.host.preferences().dither };
  const { range = { start: 0, end: frameCountOf(state.pieces) }, format = 'wav' } = options;
  const blockCount = Math.floor((range.end - range.start) / state.format.framesPerBlock);
  const write = async (fd: number): Promise<{ clippedSamples: number; notes: string[] }> => {
    // An earlier try may have left part of a file.
    await promisify(ftruncate)(fd, 0);
    const readable = { ...state, pieces: document.withStandIns(state.pieces) };
    const { chunkSourceId } = document;
    const lacksChunks = format === 'wav' && chunkSourceId === undefined && document.start.originalId !== null;
    const writeFrom = async (sources: SourceTable): Promise<{ clippedSamples: number; notes: string[] }> => {
      const output = describeOutput(contentsOf(readable, sources, chunkSourceId), basename(path), options);
      const report = await writeOutput(output, fd, jobRunner(engine.pools.job, job, request.weight));
      return { ...report, notes: [...notesOn(output, report), ...(lacksChunks ? [withoutChunks(document)] : [])] };
    };
    return engine.sources.lend(document.sourceIdsOf(readable), writeFrom, true);
  };
  return writeFile(engine, job, request, {
    byteCount: format === 'wav' ? blockCount * state.format.blockBytes : 0,
    written: request.written,
    async write(fd) {
      const { clippedSamples, notes } = await engine.retryingReads(() => write(fd));
      if (clippedSamples > 0) await request.confirmClipping(clippedSamples);
      return notes;
    },
  });
}

export function clippingQuestion(sampleCount: number, name: string): { message: string; detail: string } {
  return {
    message: `${counted(sampleCount, 'sample')} in "${name}" would clip.`,
    detail:
      'The audio goes past full scale, and this encoding cuts such peaks off. Cancel and lower the level to keep them.',
  };
}

/** Asks, once for a document, before audio in a codec that cannot be written becomes 16-bit PCM. */
export async function confirmPcm(engine: Engine, document: OpenDocument, isWhole: boolean): Promise<void> {
  const { state, chunkSourceId, file } = document;
  if (!file?.isLossy || document.acceptsPcm || nearestEncoding(state.format) !== 's16') return;
  const original = engine.sources.get(chunkSourceId ?? 0);
  if (isWhole && original?.layout.formatBytes && isUntouched(state, original.id, original.layout)) return;
  await engine.host.ask({
    message: `Save "${document.name}" as 16-bit PCM?`,
    detail: `Riffle reads ${file.summary.encodingLabel} but cannot write it in a WAV. The new file will be larger, and will sound the same.`,
    answers: ['Save as 16-bit PCM'],
  });
  document.acceptsPcm = true;
}

/** The document once its running job has ended, as the disk says now. Throws if it cannot be read. */
export async function checked(engine: Engine, id: string): Promise<OpenDocument> {
  do await engine.whenFree(id, engine.suspectDisk);
  while (engine.document(id).hold);
  return engine.editable(id);
}

export function stemOf({ name }: OpenDocument): string {
  return basename(name, extname(name));
}

/** A name typed without a fitting extension gets one, and the dialog has not asked about a file of that name. */
export async function chooseDestination(
  engine: Engine,
  title: string,
  suggestion: string,
  filter: FileFilter,
): Promise<Destination> {
  const chosen = await engine.host.chooseSavePath({ title, suggestion, filters: [filter] });
  const hasExtension = filter.extensions.includes(extname(chosen).slice(1).toLowerCase());
  const path = hasExtension ? chosen : `${chosen}.${filter.extensions[0]}`;
  await checkReplaceable(path);
  if (hasExtension) return { path, overwrite: true };
  const overwrite = await isTaken(path);
  if (overwrite) {
    const message = `"${basename(path)}" already exists. Replace it?`;
    await engine.host.ask({ message, detail: 'What it holds now will be lost.', answers: ['Replace'] });
  }
  return { path, overwrite };
}
