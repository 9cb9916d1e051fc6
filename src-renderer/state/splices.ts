import type { Splice } from '../../src-main/api/document-views';

/** Where a frame stands after an edit. One inside audio that was removed goes to the start of what replaced it. */
export function afterSplices(frame: number, splices: readonly Splice[]): number {
  let shift = 0;
  for (const { start, end, insertedFrames } of splices) {
    if (frame < start) break;
    if (frame < end) return shift + (insertedFrames === end - start ? frame : start);
    shift += insertedFrames - (end - start);
  }
  return frame + shift;
}
