import type { FrameRange } from '../../src-main/api/frame-range';

/** A stretch of playback. A short loop comes round `repeats` times in one leg, so that it needs one read. */
export interface Leg {
  readonly offset: number;
  readonly start: number;
  readonly frameCount: number;
  readonly repeats: number;
}

/** The way that one run of playback takes through a document, and the map from its offsets back to frames. */
export class Route {
  /** The offset that the next leg will have. */
  end = 0;
  private legs: Leg[] = [];

  constructor(
    /** In order, and not overlapping. */
    public ranges: readonly FrameRange[],
    private frame: number,
  ) {}

  /** Null when there is nothing more to play. */
  next(mostFrames: number, loop: boolean): Leg | null {
    const ranges = this.ranges.filter(({ start, end }) => start < end);
    const ahead = ranges.find(({ end }) => end > this.frame);
    const range = ahead ?? (loop ? ranges[0] : undefined);
    if (!range) return null;
    const start = ahead ? Math.max(this.frame, range.start) : range.start;
    const frameCount = Math.min(mostFrames, range.end - start);
    const isWholeLoop = loop && ranges.length === 1 && start === range.start;
    const leg = { offset: this.end, start, frameCount, repeats: isWholeLoop ? Math.floor(mostFrames / frameCount) : 1 };
    this.legs.push(leg);
    this.end += frameCount * leg.repeats;
    this.frame = start + frameCount;
    return leg;
  }

  /** The next legs, which together last `leastFrames` or more unless the route ends first. */
  nextBlock(leastFrames: number, loop: boolean): Leg[] {
    const legs: Leg[] = [];
    for (const target = this.end + leastFrames; this.end < target;) {
      const leg = this.next(leastFrames, loop);
      if (!leg) break;
      legs.push(leg);
    }
    return legs;
  }

  /** The offset at which the route ends if it does not loop. */
  get finalOffset(): number {
    return this.ranges.reduce((sum, { start, end }) => sum + Math.max(0, end - Math.max(start, this.frame)), this.end);
  }

  frameAt(offset: number): number {
    if (offset >= this.end || this.legs.length === 0) return this.frame;
    const leg = this.legs.reduce((found, next) => (next.offset <= offset ? next : found));
    return leg.start + (Math.max(0, Math.floor(offset) - leg.offset) % leg.frameCount);
  }

  /** Drops the route from `offset` on, and goes on from the frame that `move` gives for the one that stood there. */
  divert(offset: number, move: (frame: number) => number): void {
    const at = Math.min(offset, this.end);
    this.frame = move(this.frameAt(at));
    this.legs = this.legs.filter((leg) => leg.offset < at);
    this.end = at;
  }

  forgetBefore(offset: number): void {
    while (this.legs.length > 1 && this.legs[1].offset <= offset) this.legs.shift();
  }
}
