import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { SharedTask } from '../workers/shared-task';
import { HEAP } from '../workers/worker-pool';
import { unpackError, type Failure } from '../workers/worker-protocol';
import { showProgress } from './progress-line';
import { note, print } from './streams';
import { COMMANDS, type Invocation } from './syntax';

export interface Assignment {
  readonly invocation: Invocation;
  readonly cells: Int32Array;
}

export type Message =
  | { readonly kind: 'print' | 'note'; readonly text: string }
  | { readonly kind: 'status'; readonly status: number }
  | { readonly kind: 'failed'; readonly failure: Failure }
  | { readonly kind: 'done' };

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** npm passes one Ctrl+C on as a second, so only a repeat that comes later than this means "now". */
const REPEAT_MS = 2000;

/**
 * Runs a subcommand in a worker. The subcommand does not yield while it works, so only a second thread
 * can draw progress and hear Ctrl+C. The work then unwinds and removes its files, and the signal is returned.
 */
export async function supervise(invocation: Invocation): Promise<NodeJS.Signals | undefined> {
  const task = new SharedTask();
  let signal: NodeJS.Signals | undefined;
  const interrupt = (received: NodeJS.Signals): void => {
    signal = received;
    task.cancel();
    setTimeout(stopListening, REPEAT_MS).unref();
  };
  const stopListening = (): void => SIGNALS.forEach((name) => process.off(name, interrupt));
  for (const name of SIGNALS) process.on(name, interrupt);

  const progress = showProgress(process.stderr, COMMANDS[invocation.command].doing, () => task.fraction);
  const workerData: Assignment = { invocation, cells: task.cells };
  // The decoders log their faults as well as returning them, and an error is to be one line.
  const worker = new Worker(join(__dirname, 'cli-worker.cjs'), {
    workerData,
    resourceLimits: HEAP,
    stdout: true,
    stderr: true,
  });
  worker.stdout.resume();
  worker.stderr.resume();
  try {
    await relay(worker, progress.erase);
  } catch (error) {
    if (!signal) throw error;
  } finally {
    progress.stop();
    stopListening();
    await worker.terminate();
  }
  return signal;
}

function relay(worker: Worker, beforeOutput: () => void): Promise<void> {
  return new Promise((resolve, reject) => {
    worker.on('error', reject).on('exit', () => reject(new Error('The work stopped before it was done.')));
    worker.on('message', (message: Message) => {
      beforeOutput();
      if (message.kind === 'done') resolve();
      else if (message.kind === 'failed') reject(unpackError(message.failure));
      else if (message.kind === 'status') process.exitCode = message.status;
      else (message.kind === 'print' ? print : note)(message.text);
    });
  });
}
