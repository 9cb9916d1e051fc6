import { getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { SharedTask } from './shared-task';
import { packError, type OperationTable, type WorkReply, type WorkRequest } from './worker-protocol';

const BACKGROUND_NICENESS = 5;

/** Only on Linux does a priority belong to one thread. Elsewhere, lowering it would slow the whole app. */
function lowerThreadPriority(): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(Math.max(getPriority(), BACKGROUND_NICENESS));
  } catch {
    // A sandbox may forbid the change. The thread then works at normal priority.
  }
}

async function answer(
  tableFor: (name: string) => Promise<OperationTable>,
  { name, input, cells }: WorkRequest,
): Promise<WorkReply> {
  try {
    const task = new SharedTask(cells);
    task.throwIfCancelled();
    return { output: await (await tableFor(name))[name](input as never, task) };
  } catch (error) {
    return { failure: packError(error) };
  }
}

/** Makes the calling worker thread answer the requests of a `WorkerPool`. `loadOthers` gives the operations that are not in `operations`. */
export function serveOperations(operations: OperationTable, loadOthers?: () => Promise<OperationTable>): void {
  const tableFor = async (name: string): Promise<OperationTable> =>
    name in operations || !loadOthers ? operations : loadOthers();
  if (workerData?.isBackground) lowerThreadPriority();
  parentPort?.on('message', (request: WorkRequest) => {
    void answer(tableFor, request).then((reply) => parentPort?.postMessage(reply));
  });
  // The first message tells the pool that the thread has loaded.
  parentPort?.postMessage({ output: null } satisfies WorkReply);
}
