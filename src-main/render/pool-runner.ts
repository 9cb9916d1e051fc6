import { availableParallelism } from 'node:os';
import { Cancelled } from '../core/error';
import type { Task } from '../core/task';
import { inlineRunner, type Runner, type WorkInput, type WorkName, type WorkOutput } from './runner';
import { Job } from '../workers/jobs';
import { WorkerPool, type InputFor } from '../workers/worker-pool';

const PROGRESS_MS = 100;

/** Each thread costs memory, and past a few the drive sets the pace. */
export const THREAD_COUNT = Math.min(4, availableParallelism());

/** `weight` is the work's share of the job. */
export function jobRunner(pool: WorkerPool, job: Job, weight: number): Runner {
  return {
    threadCount: THREAD_COUNT,
    async runAll<Name extends WorkName>(name: Name, shares: readonly WorkInput<Name>[]) {
      const tasks = shares.map(() => job.part(weight / shares.length));
      const runs = shares.map((share, index) => pool.run(name, share as InputFor<Name>, tasks[index]));
      for (const run of runs) run.catch(() => tasks.forEach((task) => task.cancel()));
      const faults = (await Promise.allSettled(runs)).flatMap((run) => (run.status === 'rejected' ? [run.reason] : []));
      if (faults.length > 0) throw faults.find((fault) => !(fault instanceof Cancelled)) ?? faults[0];
      return (await Promise.all(runs)) as WorkOutput<Name>[];
    },
  };
}

/** For the command line: work that splits goes to threads which last only as long as it does, and the rest runs inline. */
export function threadedRunner(workerPath: string, task: Task): Runner {
  return {
    threadCount: THREAD_COUNT,
    async runAll(name, shares) {
      if (shares.length === 1) return inlineRunner(task).runAll(name, shares);
      const pool = new WorkerPool(workerPath, { most: THREAD_COUNT, warm: 0 });
      const job = new Job();
      const timer = setInterval(() => {
        try {
          task.progress(job.fraction);
        } catch {
          job.cancel();
        }
      }, PROGRESS_MS);
      try {
        return await jobRunner(pool, job, 1).runAll(name, shares);
      } finally {
        clearInterval(timer);
        await pool.dispose();
      }
    },
  };
}
