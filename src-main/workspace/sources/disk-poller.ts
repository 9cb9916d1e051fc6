/** Polling, unlike watching, works on every kind of drive. */
const POLL_MS = 2000;

/** Runs a check of the disk every few seconds and on request, one at a time. */
export class DiskPoller {
  /** The last check that was asked for. */
  latest = Promise.resolve();
  /** The check that has been asked for and has not started. */
  private queued: Promise<void> | undefined;
  private readonly timer = setInterval(() => void this.checkNow(), POLL_MS).unref();

  /** `check` must never reject. */
  constructor(private readonly check: () => Promise<void>) {}

  /** Resolves after a check that started after this call. Callers share one, so a drive that hangs builds no queue. */
  checkNow(): Promise<void> {
    this.queued ??= this.latest = this.latest.then(() => {
      this.queued = undefined;
      return this.check();
    });
    return this.queued;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}
