export interface Gap {
  readonly frame: number;
  readonly missingFrames: number;
}

/** Lateness that outlasts this much audio is loss. Anything shorter is a queue that catches up. */
const CONFIRM_SECONDS = 1;

/**
 * Finds lost audio by comparing the frames that arrived with a clock. The difference jitters, and drifts when the
 * clocks differ, so only a step that stays counts.
 */
export class GapDetector {
  /** The least lag, in frames, since the last span began, and since the present one did. */
  #floor = Infinity;
  #nextFloor = Infinity;
  #spanStart = 0;
  #suspect: { frame: number; lag: number } | undefined;

  constructor(
    private readonly sampleRate: number,
    private readonly toleranceSeconds: number,
    private readonly report: (gap: Gap) => void,
  ) {}

  /** The audio from `frame` on was captured when the clock read `clockFrames`. */
  observe(frame: number, clockFrames: number): void {
    const lag = clockFrames - frame;
    const spanFrames = CONFIRM_SECONDS * this.sampleRate;
    if (lag - this.#floor > this.toleranceSeconds * this.sampleRate) {
      this.#suspect ??= { frame, lag };
      this.#suspect.lag = Math.min(this.#suspect.lag, lag);
      if (frame - this.#suspect.frame >= spanFrames) this.#confirm(this.#suspect, frame);
      return;
    }
    this.#suspect = undefined;
    this.#floor = Math.min(this.#floor, lag);
    this.#nextFloor = Math.min(this.#nextFloor, lag);
    if (frame - this.#spanStart >= spanFrames) this.#beginSpan(frame, this.#nextFloor);
  }

  /** No more audio is coming to settle the matter, so a step too long for any queue is believed at once. */
  settle(): void {
    const suspect = this.#suspect;
    if (suspect && suspect.lag - this.#floor > CONFIRM_SECONDS * this.sampleRate) this.#confirm(suspect, suspect.frame);
  }

  #confirm(suspect: { frame: number; lag: number }, frame: number): void {
    this.report({ frame: suspect.frame, missingFrames: Math.round(suspect.lag - this.#floor) });
    this.#suspect = undefined;
    this.#beginSpan(frame, suspect.lag);
  }

  #beginSpan(frame: number, floor: number): void {
    this.#floor = floor;
    this.#nextFloor = Infinity;
    this.#spanStart = frame;
  }
}
