import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import type { Task } from './core/task';
import { operations } from './workspace/worker-operations';
import { packError, SharedTask, type WorkReply, type WorkRequest } from './workers/worker-protocol';

const BACKGROUND_NICENESS = 5;

/** Only on Linux does a priority belong to one thread. Elsewhere this would slow the whole app. */
function giveWay(): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(Math.max(getPriority(), BACKGROUND_NICENESS));
  } catch {
    // A sandbox may forbid it, and the work is the same.
  }
}

async function answer({ name, input, cells }: WorkRequest): Promise<WorkReply> {
  try {
    const task = new SharedTask(cells);
    task.throwIfCancelled();
    const operation = operations[name as keyof typeof operations] as (input: unknown, task: Task) => unknown;
    return { output: await operation(input, task) };
  } catch (error) {
    return { failure: packError(error) };
  }
}

if (workerData?.isBackground) giveWay();
parentPort?.on('message', (request: WorkRequest) => {
  void answer(request).then((reply) => parentPort?.postMessage(reply));
});

// This tells the pool that the thread has loaded.
parentPort?.postMessage({ output: null } satisfies WorkReply);
