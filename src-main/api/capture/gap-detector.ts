interface Gap {
  readonly frame: number;
  readonly missingFrames: number;
}

/** Even the most punctual chunks of a second vary, so a smaller loss cannot be told. */
const JITTER_SECONDS = 0.05;

/** A lag that stays constant for this long means lost audio. Audio that was only delayed would have caught up. */
const SPAN_SECONDS = 1;

/**
 * A very busy machine can keep every chunk of a span this late, so a smaller step in the lag must last
 * longer to count.
 */
const BUSY_SECONDS = 0.25;
const SMALL_STEP_SPANS = 5;

/** Lags are in frames. */
interface Suspect {
  /** The first frame that came late. */
  readonly frame: number;
  readonly firstLag: number;
  /** The first frame from which the timestamps have stayed late too, if they have. */
  stampedLateFrom?: number;
  steadySince: number;
  steadyLag: number;
  leastLag: number;
}

/**
 * Finds lost audio by comparing the frames that arrived with a clock. The difference jitters, and drifts when the
 * clocks differ, so only a step that stays counts.
 */
export class GapDetector {
  readonly #spanFrames: number;
  readonly #toleranceFrames: number;
  /** The least lag since the last span began, and since the present one did. */
  #floor = Infinity;
  #nextFloor = Infinity;
  #spanStart = 0;
  /** The lag by its timestamp of the last chunk that came on time. */
  #stampLag = 0;
  #hasStamps = false;
  #suspect: Suspect | undefined;

  constructor(
    private readonly sampleRate: number,
    private readonly report: (gap: Gap) => void,
  ) {
    this.#spanFrames = SPAN_SECONDS * sampleRate;
    this.#toleranceFrames = JITTER_SECONDS * sampleRate;
  }

  /**
   * The audio from `frame` on arrived when the clock read `clockFrames`, with a timestamp of `stampFrames`. Timestamps
   * can wander by a second with nothing lost, so they only place a gap that the clock has found. Without them, a
   * gap is placed after the backlog, which is what had queued up when the first late chunk came.
   */
  observe(frame: number, clockFrames: number, stampFrames?: number): void {
    const lag = clockFrames - frame;
    const stampLag = (stampFrames ?? frame) - frame;
    this.#hasStamps = stampFrames !== undefined;
    if (lag - this.#floor > this.#toleranceFrames) return this.#weigh(frame, lag, stampLag);
    this.#suspect = undefined;
    this.#stampLag = stampLag;
    this.#floor = Math.min(this.#floor, lag);
    this.#nextFloor = Math.min(this.#nextFloor, lag);
    if (frame - this.#spanStart >= this.#spanFrames) this.#beginSpan(frame, this.#nextFloor);
  }

  /** Call this when the audio ends. A large step in the lag that has begun to look constant is reported as a gap. */
  settle(frame: number): void {
    const suspect = this.#suspect;
    if (suspect && this.#isLarge(suspect) && frame - suspect.steadySince > this.#spanFrames / 4)
      this.#confirm(suspect, frame);
  }

  #weigh(frame: number, lag: number, stampLag: number): void {
    const steady = { steadySince: frame, steadyLag: lag, leastLag: lag };
    const suspect: Suspect = (this.#suspect ??= { frame, firstLag: lag, ...steady });
    // A queue that overflows keeps its oldest audio. That comes late but is stamped on time, and the gap follows it.
    if (stampLag - this.#stampLag > this.#toleranceFrames) suspect.stampedLateFrom ??= frame;
    else suspect.stampedLateFrom = undefined;
    const change = lag - suspect.steadyLag;
    if (change < -this.#toleranceFrames || change > BUSY_SECONDS * this.sampleRate) Object.assign(suspect, steady);
    suspect.leastLag = Math.min(suspect.leastLag, lag);
    const spans = this.#isLarge(suspect) ? 1 : SMALL_STEP_SPANS;
    if (frame - suspect.steadySince >= spans * this.#spanFrames) this.#confirm(suspect, frame);
  }

  #isLarge({ leastLag }: Suspect): boolean {
    return leastLag - this.#floor > BUSY_SECONDS * this.sampleRate;
  }

  #confirm(suspect: Suspect, frame: number): void {
    const missingFrames = Math.round(suspect.leastLag - this.#floor);
    const afterBacklog = suspect.frame + Math.max(0, Math.round(suspect.firstLag - suspect.leastLag));
    const gapFrame = this.#hasStamps ? (suspect.stampedLateFrom ?? suspect.frame) : afterBacklog;
    this.report({ frame: gapFrame, missingFrames });
    this.#stampLag += missingFrames;
    this.#suspect = undefined;
    this.#beginSpan(frame, suspect.leastLag);
  }

  #beginSpan(frame: number, floor: number): void {
    this.#floor = floor;
    this.#nextFloor = Infinity;
    this.#spanStart = frame;
  }
}
