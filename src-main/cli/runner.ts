import type { Task } from '../core/task';
import { threadedRunner } from '../render/pool-runner';
import type { Runner } from '../render/runner';
import { WORKER_PATH } from './command';

/** Spreads long work over the cores. It is apart from `command.ts` so that `riffle info` loads no rendering code. */
export function runnerFor(task: Task): Runner {
  return threadedRunner(WORKER_PATH, task);
}
