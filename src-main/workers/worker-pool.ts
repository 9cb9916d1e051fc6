import { availableParallelism } from 'node:os';
import { MessagePort, Worker } from 'node:worker_threads';
import { Cancelled, RiffleError } from '../core/error';
import type { SharedTask } from './shared-task';
import { unpackError, type OperationTable, type WorkReply, type WorkRequest } from './worker-protocol';

/** The threads that share one job. Each costs memory, and past a few the drive sets the pace. */
export const THREAD_COUNT = Math.min(4, availableParallelism());

/** The threads that a batch's pool should have. Files do not wait for each other, so every core is of use. */
export const BATCH_THREAD_COUNT = availableParallelism();

const IDLE_MS = 10_000;
/** Long work makes little but short-lived garbage, for which V8 would let each thread grow by tens of megabytes. */
export const HEAP = { maxYoungGenerationSizeMb: 3 };

interface PoolOptions {
  readonly maxThreads: number;
  /** This many threads start at once and stay, so that the first request does not wait for one to load. */
  readonly minThreads: number;
  /** How long a request waits before another thread is started. For pools whose requests are quicker than a start. */
  readonly growAfterMs?: number;
  /** The threads run at a lower priority than the window. */
  readonly isBackground?: boolean;
}

interface PendingRequest {
  readonly request: WorkRequest;
  resolve(output: unknown): void;
  reject(error: Error): void;
}

interface Thread {
  readonly worker: Worker;
  pending: PendingRequest | null;
  /** True until the thread's first message. */
  isLoading: boolean;
  idleTimer?: NodeJS.Timeout;
}

/** A port cannot be copied, so one that is a field of an input moves to the thread. */
function portsIn(input: unknown): MessagePort[] {
  const isRecord = input instanceof Object && input.constructor === Object;
  return isRecord ? Object.values(input).filter((value) => value instanceof MessagePort) : [];
}

/** Runs operations in order of arrival, on threads that start on demand and give their memory back when idle. */
export class WorkerPool<Table extends OperationTable> {
  private readonly threads = new Set<Thread>();
  private readonly queue: PendingRequest[] = [];
  private disposed = false;
  private growTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly workerPath: string,
    private readonly options: PoolOptions,
  ) {
    for (let count = 0; count < options.minThreads; count++) this.spawn().worker.unref();
  }

  run<Name extends keyof Table & string>(
    name: Name,
    input: Parameters<Table[Name]>[0],
    task?: SharedTask,
  ): Promise<Awaited<ReturnType<Table[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.disposed) throw new Cancelled();
      this.queue.push({ request: { name, input, cells: task?.cells }, resolve, reject });
      this.dispatch();
    });
  }

  async dispose(): Promise<void> {
    this.disposed = true;
    for (const pending of this.queue.splice(0)) pending.reject(new Cancelled());
    await Promise.all([...this.threads].map((thread) => this.retire(thread, new Cancelled())));
  }

  /** Work goes only to a thread that has loaded, since a busy one is often free sooner than a new one is ready. */
  private dispatch(): void {
    for (const thread of this.threads) {
      if (this.queue.length === 0) return;
      if (thread.isLoading) thread.worker.ref();
      if (thread.isLoading || thread.pending) continue;
      clearTimeout(thread.idleTimer);
      clearTimeout(this.growTimer);
      this.growTimer = undefined;
      [thread.pending] = this.queue.splice(0, 1);
      thread.worker.ref();
      thread.worker.postMessage(thread.pending.request, portsIn(thread.pending.request.input));
    }
    if (!this.options.growAfterMs || this.threads.size === 0) this.grow();
    else if (this.queue.length > 0) this.growTimer ??= setTimeout(() => this.grow(), this.options.growAfterMs).unref();
  }

  private grow(): void {
    this.growTimer = undefined;
    let wanted = this.queue.length - [...this.threads].filter(({ isLoading }) => isLoading).length;
    while (wanted-- > 0 && this.threads.size < this.options.maxThreads) this.spawn();
  }

  private spawn(): Thread {
    const workerData = { isBackground: this.options.isBackground };
    const worker = new Worker(this.workerPath, { resourceLimits: HEAP, workerData });
    const thread: Thread = { worker, pending: null, isLoading: true };
    const crashed = (cause: unknown): void => {
      // A thread that cannot load fails one request. Otherwise it would be started again for ever.
      if (thread.isLoading && this.threads.has(thread)) thread.pending = this.queue.shift() ?? null;
      const message = 'A background task stopped unexpectedly. Nothing was changed, so try again.';
      void this.retire(thread, new RiffleError('worker-crashed', message, { cause }));
    };
    thread.worker.on('message', (reply: WorkReply) => this.settle(thread, reply));
    thread.worker.on('error', crashed).on('exit', crashed);
    this.threads.add(thread);
    return thread;
  }

  private settle(thread: Thread, reply: WorkReply): void {
    if (!this.threads.has(thread)) return;
    if ('failure' in reply) thread.pending?.reject(unpackError(reply.failure));
    else thread.pending?.resolve(reply.output);
    thread.pending = null;
    thread.isLoading = false;
    thread.worker.unref();
    thread.idleTimer = setTimeout(() => {
      if (this.threads.size > this.options.minThreads) void this.retire(thread, new Cancelled());
    }, IDLE_MS).unref();
    this.dispatch();
  }

  /** Ends the thread before rejecting its request, since the caller may then close descriptors that the thread uses. */
  private async retire(thread: Thread, reason: Error): Promise<void> {
    if (!this.threads.delete(thread)) return;
    clearTimeout(thread.idleTimer);
    await thread.worker.terminate();
    thread.pending?.reject(reason);
    this.dispatch();
  }
}
