import { Cancelled, errorCode, errorMessage, RiffleError } from '../core/error';
import type { Task } from '../core/task';

/** The functions that a worker can be asked to run, by name. Their inputs and results are plain data. */
export type OperationTable = Record<string, (input: never, task: Task) => unknown>;

export interface WorkRequest {
  readonly name: string;
  readonly input: unknown;
  /** The memory of a `SharedTask`. */
  readonly cells: Int32Array | undefined;
}

/** An error on its way to another thread. Posting the error itself would lose its class and its code. */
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
