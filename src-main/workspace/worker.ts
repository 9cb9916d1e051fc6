import { parentPort } from 'node:worker_threads';
import type { Task } from '../core/task';
import { operations } from './operations';
import { packError, SharedTask, type WorkReply, type WorkRequest } from './worker-protocol';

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

parentPort?.on('message', (request: WorkRequest) => {
  void answer(request).then((reply) => parentPort?.postMessage(reply));
});

// This tells the pool that the thread has loaded.
parentPort?.postMessage({ output: null } satisfies WorkReply);
