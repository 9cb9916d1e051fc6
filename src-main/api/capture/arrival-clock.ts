const SPAN_SECONDS = 1;

/**
 * Tells when a stream's frames were captured, from when they arrive. Audio can come late but never early, so the most
 * punctual chunk of the last second or two gives the time. Forgetting older ones lets it follow a device's drift.
 */
export class ArrivalClock {
  /** The earliest time for frame 0 that any chunk implied, in the last whole span and in the present one. */
  #lastOrigin = Infinity;
  #origin = Infinity;
  #spanStart = -Infinity;

  constructor(private readonly sampleRate: number) {}

  /** The audio up to `endFrame` had arrived at `nowSeconds`. */
  observe(endFrame: number, nowSeconds: number): void {
    if (nowSeconds - this.#spanStart >= SPAN_SECONDS) {
      [this.#lastOrigin, this.#origin, this.#spanStart] = [this.#origin, Infinity, nowSeconds];
    }
    this.#origin = Math.min(this.#origin, nowSeconds - endFrame / this.sampleRate);
  }

  /** Infinite until some audio has arrived. */
  secondsOf(frame: number): number {
    return Math.min(this.#lastOrigin, this.#origin) + frame / this.sampleRate;
  }

  frameAt(seconds: number): number {
    return (seconds - this.secondsOf(0)) * this.sampleRate;
  }
}
