// One file of a batch. The calling thread only plans and renames: reading, effects and encoding all run in the pool.
import { basename, dirname } from 'node:path';
import type { MessagePort } from 'node:worker_threads';
import { keepingOriginal } from '../conversion/keep-original';
import { openFile, type InputReader, type OpenedFile } from '../conversion/open-input';
import { saveFile } from '../conversion/save-output';
import { RiffleError } from '../core/error';
import { usersOf, whileReading } from '../files/file-users';
import type { ImportOptions } from '../formats/import';
import type { OutputOptions } from '../render/write/plan-output';
import { jobRunner } from '../render/pool-runner';
import type { RenderOperations } from '../render/runner';
import type { Job } from '../workers/jobs';
import type { WorkerPool } from '../workers/worker-pool';
import type { OutputFolders } from './output-folders';
import type { Conversion } from './plan-batch';

/** The fraction of a file's progress that decoding takes, if it is not a WAV. */
const DECODING_WEIGHT = 0.3;

/** What a batch asks of its threads. */
export type BatchOperations = RenderOperations &
  Pick<InputReader, 'detectCompressed' | 'readWav'> & {
    importAudio(
      request: ImportOptions & { from: string; to: string; aacPort?: MessagePort },
    ): ReturnType<InputReader['importAudio']>;
  };

export interface ConversionNeeds {
  readonly pool: Pick<WorkerPool<BatchOperations>, 'run'>;
  /** An existing folder, for decoded audio and the spills of effects. */
  readonly scratchFolder: string;
  /** Lends a port to an AAC decoder. Without this, AAC needs ffmpeg. */
  withAacPort?<Result>(use: (port: MessagePort | undefined) => Promise<Result>): Promise<Result>;
}

export interface Prepared {
  /** The opened file, or another view of it. */
  readonly file: OpenedFile;
  readonly options: OutputOptions;
  readonly notes: readonly string[];
}

/** What to do with each file. */
export interface Recipe {
  readonly reading?: ImportOptions;
  /** Gives the options for a file once it is open. It may throw to fail that file. */
  prepare(file: OpenedFile, conversion: Conversion): Prepared | Promise<Prepared>;
}

function readerOn({ pool, withAacPort = (use) => use(undefined) }: ConversionNeeds, job: Job): InputReader {
  return {
    detectCompressed: (path) => pool.run('detectCompressed', path),
    readWav: (request) => pool.run('readWav', request),
    importAudio: (from, to, _, options) =>
      withAacPort((aacPort) => pool.run('importAudio', { ...options, from, to, aacPort }, job.part(DECODING_WEIGHT))),
  };
}

/** A batch replaces no file that a tab, its undo history, the clipboard or a take needs. */
async function refuseNeeded(path: string): Promise<void> {
  if ((await usersOf(path)).length === 0) return;
  throw new RiffleError('in-use', `"${basename(path)}" is in use in Riffle, so it was not replaced. Close it first.`);
}

/** Writes one output whole or not at all, and gives the notes on it. If the plan found a file there, that is replaced. */
export async function convertItem(
  conversion: Conversion,
  recipe: Recipe,
  needs: ConversionNeeds & { readonly folders: OutputFolders },
  job: Job,
): Promise<string[]> {
  const { input, output, occupant } = conversion;
  const { pool, scratchFolder, folders } = needs;
  const notes = conversion.note ? [conversion.note] : [];
  const task = job.part(0);
  const beforeCommit = occupant ? () => refuseNeeded(output) : undefined;

  async function convert(): Promise<void> {
    const reader = readerOn(needs, job);
    const opened = await whileReading(input, () => openFile(input, { ...recipe.reading, scratchFolder, task, reader }));
    try {
      const { file, options, notes: openingNotes } = await recipe.prepare(opened, conversion);
      await folders.prepare(dirname(output));
      const weight = opened.importedCodec === null ? 1 : 1 - DECODING_WEIGHT;
      // The other files of the batch already keep every core busy, so an encoder starts no threads.
      const runner = { ...jobRunner(pool, job, weight), workerPath: undefined };
      const saving = { overwrite: occupant !== null, scratchFolder, isFolderSwept: true, beforeCommit };
      const saved = await saveFile(file, output, { ...options, ...saving }, task, runner);
      notes.push(...openingNotes, ...saved.notes);
    } finally {
      await opened.close();
    }
  }

  await beforeCommit?.();
  await (occupant === 'input' ? keepingOriginal(conversion, (text) => notes.push(text), convert) : convert());
  return notes;
}
