import { Worker } from 'node:worker_threads';
import { Cancelled, RiffleError } from '../core/error';
import type { Operations } from '../workspace/worker-operations';
import { unpackError, type SharedTask, type WorkReply, type WorkRequest } from './worker-protocol';

export type OperationName = keyof Operations;
export type InputFor<Name extends OperationName> = Parameters<Operations[Name]>[0];
export type OutputFor<Name extends OperationName> = Awaited<ReturnType<Operations[Name]>>;

const IDLE_MS = 10_000;
/** A long scan makes little but short-lived garbage, for which V8 would let each thread grow by tens of megabytes. */
const HEAP = { maxYoungGenerationSizeMb: 3 };

interface PoolOptions {
  readonly most: number;
  /** These start at once and stay, so that nobody waits for one to load. */
  readonly warm: number;
  /** How long work may queue before another thread is started, where most of it takes less time than that start. */
  readonly patienceMs?: number;
  /** Its threads give way to the window. */
  readonly isBackground?: boolean;
}

interface Ticket {
  readonly request: WorkRequest;
  resolve(output: unknown): void;
  reject(error: Error): void;
}

interface Slot {
  readonly worker: Worker;
  ticket: Ticket | null;
  /** Until its first message. */
  isLoading: boolean;
  idleTimer?: NodeJS.Timeout;
}

/** Runs operations in order of arrival, on threads that start on demand and give their memory back when idle. */
export class WorkerPool {
  private readonly slots = new Set<Slot>();
  private readonly queue: Ticket[] = [];
  private disposed = false;
  private growTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly workerPath: string,
    private readonly options: PoolOptions,
  ) {
    for (let count = 0; count < options.warm; count++) this.spawn().worker.unref();
  }

  run<Name extends OperationName>(name: Name, input: InputFor<Name>, task?: SharedTask): Promise<OutputFor<Name>> {
    return new Promise((resolve, reject) => {
      if (this.disposed) throw new Cancelled();
      this.queue.push({ request: { name, input, cells: task?.cells }, resolve, reject });
      this.dispatch();
    });
  }

  async dispose(): Promise<void> {
    this.disposed = true;
    for (const ticket of this.queue.splice(0)) ticket.reject(new Cancelled());
    await Promise.all([...this.slots].map((slot) => this.retire(slot, new Cancelled())));
  }

  /** Work goes only to a thread that has loaded, since a busy one is often free sooner than a new one is ready. */
  private dispatch(): void {
    for (const slot of this.slots) {
      if (this.queue.length === 0) return;
      if (slot.isLoading) slot.worker.ref();
      if (slot.isLoading || slot.ticket) continue;
      clearTimeout(slot.idleTimer);
      clearTimeout(this.growTimer);
      this.growTimer = undefined;
      [slot.ticket] = this.queue.splice(0, 1);
      slot.worker.ref();
      slot.worker.postMessage(slot.ticket.request);
    }
    if (!this.options.patienceMs || this.slots.size === 0) this.grow();
    else if (this.queue.length > 0) this.growTimer ??= setTimeout(() => this.grow(), this.options.patienceMs).unref();
  }

  private grow(): void {
    this.growTimer = undefined;
    let wanted = this.queue.length - [...this.slots].filter(({ isLoading }) => isLoading).length;
    while (wanted-- > 0 && this.slots.size < this.options.most) this.spawn();
  }

  private spawn(): Slot {
    const workerData = { isBackground: this.options.isBackground };
    const worker = new Worker(this.workerPath, { resourceLimits: HEAP, workerData });
    const slot: Slot = { worker, ticket: null, isLoading: true };
    const crashed = (cause: unknown): void => {
      // Otherwise a thread that cannot load would be started again for ever.
      if (slot.isLoading && this.slots.has(slot)) slot.ticket = this.queue.shift() ?? null;
      const message = 'A background task stopped unexpectedly. Nothing was changed, so try again.';
      void this.retire(slot, new RiffleError('worker-crashed', message, { cause }));
    };
    slot.worker.on('message', (reply: WorkReply) => this.settle(slot, reply));
    slot.worker.on('error', crashed).on('exit', crashed);
    this.slots.add(slot);
    return slot;
  }

  private settle(slot: Slot, reply: WorkReply): void {
    if (!this.slots.has(slot)) return;
    if ('failure' in reply) slot.ticket?.reject(unpackError(reply.failure));
    else slot.ticket?.resolve(reply.output);
    slot.ticket = null;
    slot.isLoading = false;
    slot.worker.unref();
    slot.idleTimer = setTimeout(() => {
      if (this.slots.size > this.options.warm) void this.retire(slot, new Cancelled());
    }, IDLE_MS).unref();
    this.dispatch();
  }

  /** The thread is gone before its caller hears of it, since the caller may then close descriptors that it was using. */
  private async retire(slot: Slot, reason: Error): Promise<void> {
    if (!this.slots.delete(slot)) return;
    clearTimeout(slot.idleTimer);
    await slot.worker.terminate();
    slot.ticket?.reject(reason);
    this.dispatch();
  }
}
