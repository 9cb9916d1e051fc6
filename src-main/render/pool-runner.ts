import { Cancelled } from '../core/error';
import type { Task } from '../core/task';
import { Job } from '../workers/jobs';
import { THREAD_COUNT, WorkerPool } from '../workers/worker-pool';
import {
  inlineRunner,
  stagesOf,
  type RenderOperations,
  type Runner,
  type WorkInput,
  type WorkName,
  type WorkOutput,
} from './runner';

const PROGRESS_MS = 100;

/** Runs work on a pool, as part of a job. `weight` is the fraction of the job's progress that all of it takes. */
export function jobRunner(
  pool: Pick<WorkerPool<RenderOperations>, 'run'> & Pick<Runner, 'workerPath'>,
  job: Job,
  weight: number,
): Runner {
  return {
    threadCount: THREAD_COUNT,
    workerPath: pool.workerPath,
    async runAll<Name extends WorkName>(name: Name, shares: readonly WorkInput<Name>[], passWeight = 1) {
      const tasks = shares.map(() => job.part((weight * passWeight) / shares.length));
      const runs = shares.map((share, index) => pool.run(name, share, tasks[index]));
      for (const run of runs) run.catch(() => tasks.forEach((task) => task.cancel()));
      const faults = (await Promise.allSettled(runs)).flatMap((run) => (run.status === 'rejected' ? [run.reason] : []));
      if (faults.length > 0) throw faults.find((fault) => !(fault instanceof Cancelled)) ?? faults[0];
      return (await Promise.all(runs)) as WorkOutput<Name>[];
    },
  };
}

/** For the command line. Work with several shares gets threads for as long as it lasts, and the rest runs inline. */
export function threadedRunner(workerPath: string, whole: Task): Runner {
  const nextStage = stagesOf(whole);
  return {
    threadCount: THREAD_COUNT,
    workerPath,
    async runAll(name, shares, passWeight = 1) {
      const task = nextStage(passWeight);
      if (shares.length === 1) return inlineRunner(task).runAll(name, shares);
      const pool = new WorkerPool<RenderOperations>(workerPath, { maxThreads: THREAD_COUNT, minThreads: 0 });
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
