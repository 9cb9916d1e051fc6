import type { SilenceSearch } from '../../src-main/api/calls/playback-calls';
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
  /** The silences to pass over, as far as they are known. Null while none is to be skipped. */
  searched: SilenceSearch | null = null;
  private segments: Segment[] = [];
  /** Each replanning, with what it did to the frames of the segments before its offset. */
  private moves: { readonly offset: number; move(frame: number): number }[] = [];

  constructor(
    /** The ranges to play, sorted and not overlapping. */
    public ranges: readonly FrameRange[],
    /** The document frame from which planning continues. */
    private frame: number,
  ) {}

  /** The frame that comes next, and the range that it is in. Null when there is nothing more to play. */
  private upcoming(loop: boolean): { start: number; range: FrameRange } | null {
    const ranges = this.ranges.filter(({ start, end }) => start < end);
    const ahead = ranges.find(({ end }) => end > this.frame);
    const range = ahead ?? (loop ? ranges[0] : undefined);
    return range ? { start: ahead ? Math.max(this.frame, range.start) : range.start, range } : null;
  }

  /**
   * The frame from which silences must be searched before planning can go on, if they must. Each range gets a search
   * of its own, which starts with a moment to play, so that a loop of nothing but silence still takes time.
   */
  frameToSearch(loop: boolean): number | null {
    const [upcoming, { searched }] = [this.upcoming(loop), this];
    if (!upcoming || !searched) return null;
    const { start, range } = upcoming;
    const isKnown =
      start < searched.end && (start === range.start ? start === searched.start : start >= searched.start);
    return isKnown ? null : start;
  }

  /** Plans the next segment. Returns null when there is nothing more to play, or when a search must come first. */
  next(mostFrames: number, loop: boolean): Segment | null {
    const upcoming = this.upcoming(loop);
    if (!upcoming || this.frameToSearch(loop) !== null) return null;
    const { start, range } = upcoming;
    const silence = this.searched?.silences.find(({ end }) => end > start);
    if (silence && silence.start <= start) {
      this.frame = silence.end;
      return this.next(mostFrames, loop);
    }
    const end = Math.min(range.end, silence?.start ?? this.searched?.end ?? Infinity);
    const frameCount = Math.min(mostFrames, end - start);
    const isWholeLoop = loop && this.ranges.length === 1 && start === range.start && end === range.end;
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

  /** The offset by which playback ends if it does not loop. */
  get finalOffset(): number {
    return this.ranges.reduce((sum, { start, end }) => sum + Math.max(0, end - Math.max(start, this.frame)), this.end);
  }

  frameAt(offset: number): number {
    if (offset >= this.end || this.segments.length === 0) return this.frame;
    const segment = this.segments.reduce((found, next) => (next.offset <= offset ? next : found));
    const planned = segment.start + (Math.max(0, Math.floor(offset) - segment.offset) % segment.frameCount);
    return this.moves.reduce((frame, later) => (later.offset > offset ? later.move(frame) : frame), planned);
  }

  /**
   * Discards the plan from `offset` on. Planning continues from the frame that was due there, mapped
   * through `move`. So are the frames that are still to be heard before it.
   */
  replanFrom(offset: number, move: (frame: number) => number): void {
    const at = Math.min(offset, this.end);
    this.frame = move(this.frameAt(at));
    this.segments = this.segments.filter((segment) => segment.offset < at);
    this.moves = [...this.moves.map((each) => ({ ...each, offset: Math.min(each.offset, at) })), { offset: at, move }];
    this.end = at;
  }

  forgetBefore(offset: number): void {
    while (this.segments.length > 1 && this.segments[1].offset <= offset) this.segments.shift();
    this.moves = this.moves.filter((each) => each.offset > offset);
  }
}
