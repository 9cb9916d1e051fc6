const SPAN_SECONDS = 1;
/** An overloaded machine can keep a stream late for several seconds. After a true loss, the time is wrong for this long. */
const SPAN_COUNT = 12;

/**
 * Tells when a stream's frames were captured, from when they arrive. Audio can come late but never early, so the most
 * punctual chunk of the last seconds gives the time. Forgetting older ones lets it follow a device's drift.
 */
export class ArrivalClock {
  /** For each span, the earliest time for frame 0 that any of its chunks implied. The present span is first. */
  readonly #origins: number[] = [];
  #spanStart = -Infinity;
  #spansBegun = 0;

  constructor(private readonly sampleRate: number) {}

  /** The audio up to `endFrame` had arrived at `nowSeconds`. */
  observe(endFrame: number, nowSeconds: number): void {
    const origins = this.#origins;
    if (nowSeconds - this.#spanStart >= SPAN_SECONDS) {
      this.#spanStart = nowSeconds;
      origins.unshift(Infinity);
      // A sound server changes its own latency as a stream starts, so the first span is forgotten early.
      if (++this.#spansBegun === 3 || origins.length > SPAN_COUNT) origins.pop();
    }
    origins[0] = Math.min(origins[0], nowSeconds - endFrame / this.sampleRate);
  }

  /** Infinite until some audio has arrived. */
  secondsOf(frame: number): number {
    return Math.min(...this.#origins) + frame / this.sampleRate;
  }

  frameAt(seconds: number): number {
    return (seconds - this.secondsOf(0)) * this.sampleRate;
  }
}
