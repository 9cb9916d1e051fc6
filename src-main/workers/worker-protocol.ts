import { Cancelled, errorCode, errorMessage, RiffleError } from '../core/error';
import type { Task } from '../core/task';

const [CANCELLED, PROGRESS] = [0, 1];
const PROGRESS_STEPS = 1_000_000;

/** Carries cancel one way and progress the other through shared memory, because a busy worker reads no messages. */
export class SharedTask implements Task {
  constructor(readonly cells: Int32Array = new Int32Array(new SharedArrayBuffer(8))) {}

  progress(fraction: number): void {
    Atomics.store(this.cells, PROGRESS, fraction * PROGRESS_STEPS);
    this.throwIfCancelled();
  }

  get fraction(): number {
    return Atomics.load(this.cells, PROGRESS) / PROGRESS_STEPS;
  }

  cancel(): void {
    Atomics.store(this.cells, CANCELLED, 1);
  }

  throwIfCancelled(): void {
    if (Atomics.load(this.cells, CANCELLED)) throw new Cancelled();
  }
}

export interface WorkRequest {
  readonly name: string;
  readonly input: unknown;
  readonly cells: Int32Array | undefined;
}

/** An error in transit. Cloning one would lose its class and its code. */
export interface Failure {
  readonly kind: 'cancelled' | 'explained' | 'other';
  readonly code: string | undefined;
  readonly message: string;
  readonly stack: string | undefined;
}

export type WorkReply = { readonly output: unknown } | { readonly failure: Failure };

export function packError(error: unknown): Failure {
  const kind = error instanceof Cancelled ? 'cancelled' : error instanceof RiffleError ? 'explained' : 'other';
  const stack = error instanceof Error ? error.stack : undefined;
  return { kind, code: errorCode(error), message: errorMessage(error), stack };
}

export function unpackError({ kind, code, message, stack }: Failure): Error {
  if (kind === 'cancelled') return new Cancelled();
  if (kind === 'explained') return new RiffleError(code ?? 'unexpected', message);
  return Object.assign(new Error(message), { code, stack });
}
