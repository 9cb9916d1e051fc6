import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { printRawFormat } from '../api/raw-format';
import { openFile, type OpenedFile } from '../conversion/open-input';
import { errorCode, errorMessage, RiffleError } from '../core/error';
import { stage, type Task } from '../core/task';
import type { ImportOptions } from '../formats/import';

/** All that a subcommand can do to the outside, other than to files. */
export interface Context {
  readonly task: Task;
  /** Results, for standard output. The text must already be safe for a terminal. */
  print(text: string): void;
  /** One line for standard error. */
  note(text: string): void;
  /** For a result that is neither success nor an error. */
  setExitStatus(status: number): void;
}

/** The same worker bundle as the window's. */
export const WORKER_PATH = join(__dirname, 'worker.cjs');

/** Adds the `--raw` that would read a file with no usable header, if its bytes look like audio. */
async function withRawHint(error: unknown, path: string): Promise<unknown> {
  const { format, looksLikeAudio, isRateKnown } = (await import('../formats/pcm/guess-raw')).guessRawFormat(path);
  if (!looksLikeAudio) return error;
  const hint = `It looks like raw audio. To read it so, add --raw ${printRawFormat(format)}`;
  const rate = isRateKnown ? '' : ', with the true sample rate in the second place';
  return new RiffleError('no-header', `${errorMessage(error)} ${hint}${rate}.`);
}

export async function openInput(
  path: string,
  options: ImportOptions & { task: Task; sourceId?: number },
): Promise<OpenedFile> {
  try {
    return await openFile(path, { ...options, scratchFolder: tmpdir(), workerPath: WORKER_PATH });
  } catch (error) {
    throw errorCode(error) === 'no-header' ? await withRawHint(error, path) : error;
  }
}

/** Opens a file for as long as `use` runs. Its task covers the part of the progress that decoding did not use. */
export async function withInput(
  path: string,
  options: ImportOptions,
  whole: Task,
  use: (file: OpenedFile, task: Task) => Promise<void> | void,
): Promise<void> {
  let opened = 0;
  const task: Task = { progress: (fraction) => whole.progress((opened = fraction / 2)) };
  const file = await openInput(path, { ...options, task });
  try {
    await use(file, stage(whole, opened, 1));
  } finally {
    await file.close();
  }
}
