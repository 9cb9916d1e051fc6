import { BATCH_THREAD_COUNT, THREAD_COUNT, WorkerPool } from '../workers/worker-pool';
import type { jobOperations } from './operations/job-operations';
import type { viewOperations } from './operations/view-operations';

export type Pool = WorkerPool<typeof viewOperations & typeof jobOperations>;

/** The pools are separate so that playback never waits behind drawing, nor drawing behind a scan or a job. */
export type Pools = Record<'playback' | 'preview' | 'view' | 'scan' | 'job' | 'batch', Pool>;

export function createPools(workerPath: string): Pools {
  return {
    playback: new WorkerPool(workerPath, { maxThreads: 1, minThreads: 1 }),
    // One thread, since the effects that are being heard keep their state in it. It ends when idle, which frees them.
    preview: new WorkerPool(workerPath, { maxThreads: 1, minThreads: 0 }),
    view: new WorkerPool(workerPath, { maxThreads: 2, minThreads: 1, growAfterMs: 250 }),
    scan: new WorkerPool(workerPath, { maxThreads: THREAD_COUNT, minThreads: 0, isBackground: true }),
    job: new WorkerPool(workerPath, { maxThreads: 3 * THREAD_COUNT, minThreads: 0, isBackground: true }),
    batch: new WorkerPool(workerPath, { maxThreads: BATCH_THREAD_COUNT, minThreads: 0, isBackground: true }),
  };
}
