import { Cancelled } from '../../src-main/core/error';

/** Stands in for the worker-pool module. Every launch uses the same real threads, since starting them is most of a run. */
export function withSharedThreads({ WorkerPool, ...others }) {
  let shared;
  return {
    ...others,
    WorkerPool: class {
      running = new Set();
      isDisposed = false;

      constructor(workerPath) {
        shared ??= new WorkerPool(workerPath, { maxThreads: 2, minThreads: 2 });
      }

      run(...request) {
        if (this.isDisposed) return Promise.reject(new Cancelled());
        const result = shared.run(...request).finally(() => this.running.delete(result));
        this.running.add(result);
        return result;
      }

      async dispose() {
        this.isDisposed = true;
        await Promise.allSettled(this.running);
      }
    },
  };
}
