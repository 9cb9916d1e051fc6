/** The handle that long work reports through. */
export interface Task {
  /** Takes the part done, from 0 to 1. Cheap enough for every block. Throws `Cancelled` once the user has cancelled. */
  progress(fraction: number): void;
}

/** For work that nobody watches or cancels. */
export const unwatched: Task = { progress: () => undefined };

/** One stage of a task, which fills the span from `from` to `to` of its progress. */
export function stage(task: Task, from: number, to: number): Task {
  return { progress: (fraction) => task.progress(from + (to - from) * fraction) };
}
