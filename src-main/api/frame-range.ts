/** Whole frames, half-open: `end` is the first frame outside. An empty selection is the cursor. */
export interface FrameRange {
  readonly start: number;
  readonly end: number;
}
