import { Cancelled } from '../core/error';
import type { Task } from '../core/task';

const [CANCELLED, PROGRESS] = [0, 1];
const PROGRESS_STEPS = 1_000_000;

/** A task that two threads share. Progress and cancel pass through shared memory, since a busy worker reads no messages. */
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
