import { basename } from 'node:path';
import type { BatchFailure, BatchProgress, BatchReport } from '../api/calls/batch-calls';
import { Cancelled, explain } from '../core/error';
import type { Task } from '../core/task';
import { Job } from '../workers/jobs';
import { BATCH_THREAD_COUNT } from '../workers/worker-pool';
import { convertItem, type ConversionNeeds, type Recipe } from './convert-item';
import { OutputFolders } from './output-folders';
import { isConversion, type BatchItem, type Conversion } from './plan-batch';
import { Tally } from './tally';

/** More files are under way than there are threads, so that no thread idles while a file is synced and renamed. */
const FILES_AT_ONCE = 2 * BATCH_THREAD_COUNT;
const PROGRESS_MS = 100;

export interface BatchRun extends Recipe {
  readonly items: readonly BatchItem[];
  /** What the user chose for an output whose name is taken. A problem fails the file. */
  whenTaken(conversion: Conversion): 'replace' | 'skip' | { readonly problem: string };
  onProgress?(progress: BatchProgress): void;
  onWritten?(conversion: Conversion): void;
  onFailure?(failure: BatchFailure): void;
}

/**
 * Converts the items, several at once, and goes on past any that fail. Cancelling `task` stops the files that are under
 * way and removes what was written of them. The report is given in that case too.
 */
export async function runBatch(run: BatchRun, needs: ConversionNeeds, task: Task): Promise<BatchReport> {
  const { items } = run;
  const tally = new Tally(items);
  const folders = new OutputFolders();
  const jobs = new Set<Job>();
  const fail = (index: number, reason: string): void => {
    const failure = tally.addFailure(index, reason);
    run.onFailure?.(failure);
  };

  const fractionDone = (): number =>
    [...jobs].reduce((sum, job) => sum + job.fraction, tally.endedCount) / items.length;

  /** Reports the progress, and gives false once the batch is cancelled. */
  function goesOn(): boolean {
    try {
      task.progress(fractionDone());
      return true;
    } catch {
      for (const job of jobs) job.cancel();
      return false;
    }
  }

  async function settle(item: BatchItem, index: number): Promise<void> {
    if (!isConversion(item)) return fail(index, item.problem);
    const choice = item.occupant && run.whenTaken(item);
    if (choice === 'skip') return tally.addSkipped();
    if (choice && choice !== 'replace') return fail(index, choice.problem);
    const job = new Job();
    jobs.add(job);
    try {
      tally.addWritten(index, await convertItem(item, run, { ...needs, folders }, job));
      run.onWritten?.(item);
    } catch (error) {
      if (!(error instanceof Cancelled)) fail(index, explain(error, `convert "${basename(item.input)}"`).message);
    } finally {
      jobs.delete(job);
    }
  }

  const waiting = items.entries();
  async function takeItems(): Promise<void> {
    for (const [index, item] of waiting) if (goesOn()) await settle(item, index);
  }

  const timer = setInterval(() => {
    if (goesOn()) run.onProgress?.({ fraction: fractionDone(), fileCount: items.length, endedCount: tally.endedCount });
  }, PROGRESS_MS);
  try {
    await Promise.all(Array.from({ length: FILES_AT_ONCE }, takeItems));
  } finally {
    clearInterval(timer);
    await folders.removeUnused();
  }
  return tally.report();
}
