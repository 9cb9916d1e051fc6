import type { JobView } from '../api/document-views';
import { Cancelled } from '../core/error';
import { SharedTask } from './worker-protocol';

const REPORT_MS = 100;

export interface JobRequest {
  readonly label: string;
  readonly documentId: string | null;
  /** It makes an edit or a file that the user asked for, so closing waits for it instead of cancelling it. */
  readonly mustFinish?: boolean;
}

/** Long work that the user sees and can cancel. Its parts may run one after another or on several threads at once. */
export class Job {
  private parts: { task: SharedTask; weight: number }[] = [];
  private cancelled = false;

  /** `weight` is the part's share of the whole job. */
  part(weight: number): SharedTask {
    this.throwIfCancelled();
    const task = new SharedTask();
    this.parts.push({ task, weight });
    return task;
  }

  get fraction(): number {
    return Math.min(
      1,
      this.parts.reduce((sum, { task, weight }) => sum + task.fraction * weight, 0),
    );
  }

  cancel(): void {
    this.cancelled = true;
    for (const { task } of this.parts) task.cancel();
  }

  throwIfCancelled(): void {
    if (this.cancelled) throw new Cancelled();
  }
}

interface Running extends JobRequest {
  readonly job: Job;
  readonly ended: Promise<unknown>;
}

export class Jobs {
  private readonly running = new Map<number, Running>();
  private lastId = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly report: (jobs: JobView[]) => void) {}

  async run<Result>(request: JobRequest, work: (job: Job) => Promise<Result>, job = new Job()): Promise<Result> {
    const id = ++this.lastId;
    const result = Promise.resolve(job).then(work);
    this.running.set(id, { ...request, job, ended: Promise.allSettled([result]) });
    this.changed();
    try {
      return await result;
    } finally {
      this.running.delete(id);
      this.changed();
    }
  }

  views(): JobView[] {
    return [...this.running].map(([id, { documentId, label, job }]) => ({
      id,
      documentId,
      label,
      fraction: job.fraction,
    }));
  }

  /** A job that has just ended is no fault. */
  cancel(id: number): void {
    this.running.get(id)?.job.cancel();
  }

  /** The running jobs that closing must wait for: those of one document, or all. */
  mustFinish(documentId?: string): { label: string; ended: Promise<unknown> }[] {
    return this.runningFor(documentId).filter(({ mustFinish }) => mustFinish);
  }

  /** Cancels the jobs of one document, or all, and waits for them to end. */
  async cancelFor(documentId?: string): Promise<void> {
    const jobs = this.runningFor(documentId);
    for (const { job } of jobs) job.cancel();
    await Promise.all(jobs.map(({ ended }) => ended));
  }

  private runningFor(documentId: string | undefined): Running[] {
    return [...this.running.values()].filter((job) => documentId === undefined || job.documentId === documentId);
  }

  private changed(): void {
    clearInterval(this.timer);
    if (this.running.size > 0) this.timer = setInterval(() => this.report(this.views()), REPORT_MS).unref();
    this.report(this.views());
  }
}
