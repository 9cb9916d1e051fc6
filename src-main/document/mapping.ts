import type { Splice } from '../api/document-views';
import type { FrameRange } from '../core/audio';

/** Carries positions through one edit. Markers, loops, the selection and the time reference all use it. */
export class Mapping {
  /** How far the audio after the first `n` splices has moved. */
  private readonly shifts = [0];
  /** The same for the frames that were removed. */
  private readonly removed = [0];

  /** The splices are in order, do not overlap, and count in the `frameCount` frames from before the edit. */
  constructor(
    private readonly splices: readonly Splice[],
    readonly frameCount: number,
  ) {
    for (const [index, { start, end, insertedFrames }] of splices.entries()) {
      this.shifts.push(this.shifts[index] + insertedFrames - (end - start));
      this.removed.push(this.removed[index] + end - start);
    }
  }

  /** The new place of the first surviving frame at or after `position`. */
  forward(position: number): number {
    let passed = this.countStartingBefore(position + 1);
    let at = position;
    if (passed > 0) at = Math.max(at, this.splices[passed - 1].end);
    while (passed < this.splices.length && this.splices[passed].start <= at) at = this.splices[passed++].end;
    return at + this.shifts[passed];
  }

  /** The new place just after the last surviving frame before `position`. */
  backward(position: number): number {
    let passed = this.countStartingBefore(position);
    let at = position;
    while (passed > 0 && this.splices[passed - 1].end >= at) at = this.splices[--passed].start;
    return at + this.shifts[passed];
  }

  /**
   * A range keeps the frames that survive, and is null when none does.
   * A point belongs to the frame after it or, at the very end, to the frame before.
   */
  range({ start, end }: FrameRange): FrameRange | null {
    if (!this.survives(start, end)) return null;
    if (start >= this.frameCount) return { start: this.backward(start), end: this.backward(end) };
    return { start: this.forward(start), end: start < end ? this.backward(end) : this.forward(start) };
  }

  /** The distance that every position from `first` to `last` moves, or null if a splice touches them. */
  shiftOf(first: number, last: number): number | null {
    const passed = this.countStartingBefore(last + 1);
    return passed > 0 && this.splices[passed - 1].end >= Math.min(first, this.frameCount) ? null : this.shifts[passed];
  }

  /** How much later the clock reads at frame 0, so that the first surviving frame keeps its time. */
  get timeShift(): number {
    let firstKept = 0;
    for (const splice of this.splices) {
      if (splice.start > firstKept) break;
      firstKept = splice.end;
    }
    return firstKept < this.frameCount ? firstKept - this.forward(firstKept) : 0;
  }

  /** Whether any of the frames is kept. An empty range stands for the frame that its point belongs to. */
  survives(start: number, end: number): boolean {
    const first = Math.min(start, this.frameCount - 1);
    const after = Math.min(Math.max(end, first + 1), this.frameCount);
    return this.removedBefore(after) - this.removedBefore(first) < after - first;
  }

  private removedBefore(position: number): number {
    const passed = this.countStartingBefore(position);
    return passed === 0 ? 0 : this.removed[passed] - Math.max(0, this.splices[passed - 1].end - position);
  }

  private countStartingBefore(position: number): number {
    let [low, high] = [0, this.splices.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.splices[middle].start < position) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** The splices that take an edit back. */
export function invertSplices(splices: readonly Splice[]): Splice[] {
  let shift = 0;
  return splices.map(({ start, end, insertedFrames }) => {
    const inverse = { start: start + shift, end: start + shift + insertedFrames, insertedFrames: end - start };
    shift += insertedFrames - (end - start);
    return inverse;
  });
}
