import type { FrameRange } from '../../src-main/api/frame-range';

/** Consecutive frames of the document, played `repeats` times, so that many rounds of a short loop need one read. */
export interface Segment {
  /** Where the segment begins in the stream. */
  readonly offset: number;
  /** Where the segment begins in the document. */
  readonly start: number;
  readonly frameCount: number;
  readonly repeats: number;
}

/**
 * The order in which a document's frames are played, planned a segment at a time. An offset counts the frames played
 * since the stream began, and `frameAt` turns it back into a position in the document.
 */
export class PlayOrder {
  /** The offset that the next segment will have. */
  end = 0;
  private segments: Segment[] = [];

  constructor(
    /** The ranges to play, sorted and not overlapping. */
    public ranges: readonly FrameRange[],
    /** The document frame from which planning continues. */
    private frame: number,
  ) {}

  /** Plans the next segment. Returns null when there is nothing more to play. */
  next(mostFrames: number, loop: boolean): Segment | null {
    const ranges = this.ranges.filter(({ start, end }) => start < end);
    const ahead = ranges.find(({ end }) => end > this.frame);
    const range = ahead ?? (loop ? ranges[0] : undefined);
    if (!range) return null;
    const start = ahead ? Math.max(this.frame, range.start) : range.start;
    const frameCount = Math.min(mostFrames, range.end - start);
    const isWholeLoop = loop && ranges.length === 1 && start === range.start;
    const segment = {
      offset: this.end,
      start,
      frameCount,
      repeats: isWholeLoop ? Math.floor(mostFrames / frameCount) : 1,
    };
    this.segments.push(segment);
    this.end += frameCount * segment.repeats;
    this.frame = start + frameCount;
    return segment;
  }

  /** Plans segments until they add up to at least `leastFrames`, or there is nothing more to play. */
  nextBlock(leastFrames: number, loop: boolean): Segment[] {
    const segments: Segment[] = [];
    for (const target = this.end + leastFrames; this.end < target;) {
      const segment = this.next(leastFrames, loop);
      if (!segment) break;
      segments.push(segment);
    }
    return segments;
  }

  /** The offset at which playback ends if it does not loop. */
  get finalOffset(): number {
    return this.ranges.reduce((sum, { start, end }) => sum + Math.max(0, end - Math.max(start, this.frame)), this.end);
  }

  frameAt(offset: number): number {
    if (offset >= this.end || this.segments.length === 0) return this.frame;
    const segment = this.segments.reduce((found, next) => (next.offset <= offset ? next : found));
    return segment.start + (Math.max(0, Math.floor(offset) - segment.offset) % segment.frameCount);
  }

  /**
   * Discards the plan from `offset` on. Planning continues from the frame that was due there, mapped
   * through `move`.
   */
  replanFrom(offset: number, move: (frame: number) => number): void {
    const at = Math.min(offset, this.end);
    this.frame = move(this.frameAt(at));
    this.segments = this.segments.filter((segment) => segment.offset < at);
    this.end = at;
  }

  forgetBefore(offset: number): void {
    while (this.segments.length > 1 && this.segments[1].offset <= offset) this.segments.shift();
  }
}
