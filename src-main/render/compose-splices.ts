import type { FrameRange } from '../api/frame-range';
import { lengthAfter, type Splice } from '../api/mapping';

/** Sound that survives an edit: where it was, and where it is afterwards. The lengths differ if it was stretched. */
interface Survivor {
  readonly from: FrameRange;
  readonly to: FrameRange;
}

const lengthOf = ({ start, end }: FrameRange): number => end - start;
const hasFrames = ({ from, to }: Survivor): boolean => lengthOf(from) > 0 && lengthOf(to) > 0;

/** All that survives some splices in audio of `frameCount` frames, in order. */
function survivorsOf(splices: readonly Splice[], frameCount: number): Survivor[] {
  const survivors: Survivor[] = [];
  let [from, to] = [0, 0];
  const advance = (oldFrames: number, newFrames: number, survives = false): void => {
    if (survives)
      survivors.push({ from: { start: from, end: from + oldFrames }, to: { start: to, end: to + newFrames } });
    [from, to] = [from + oldFrames, to + newFrames];
  };
  for (const { start, end, insertedFrames, isStretch } of splices) {
    advance(start - from, start - from, true);
    advance(end - start, insertedFrames, isStretch);
  }
  advance(frameCount - from, frameCount - from, true);
  return survivors.filter(hasFrames);
}

function splicesAround(survivors: readonly Survivor[], oldFrames: number, newFrames: number): Splice[] {
  const splices: Splice[] = [];
  const last = { from: { start: oldFrames, end: oldFrames }, to: { start: newFrames, end: newFrames } };
  let [oldEnd, newEnd] = [0, 0];
  for (const { from, to } of [...survivors, last]) {
    if (from.start > oldEnd || to.start > newEnd) {
      splices.push({ start: oldEnd, end: from.start, insertedFrames: to.start - newEnd });
    }
    if (lengthOf(from) !== lengthOf(to)) splices.push({ ...from, insertedFrames: lengthOf(to), isStretch: true });
    [oldEnd, newEnd] = [from.end, to.end];
  }
  return splices;
}

/** Where `part` of the range `whole` lies when `whole` becomes `target`. */
function project(part: FrameRange, whole: FrameRange, target: FrameRange): FrameRange {
  const ratio = lengthOf(target) / lengthOf(whole);
  const place = (frame: number): number => target.start + Math.round((frame - whole.start) * ratio);
  return { start: place(part.start), end: place(part.end) };
}

/** The splices of one edit that does what two do in turn, to audio that has `frameCount` frames before the first. */
export function composeSplices(
  first: readonly Splice[],
  second: readonly Splice[],
  frameCount: number,
): readonly Splice[] {
  if (first.length === 0 || second.length === 0) return first.length === 0 ? second : first;
  const middleFrames = lengthAfter(first, frameCount);
  const [early, late] = [survivorsOf(first, frameCount), survivorsOf(second, middleFrames)];
  const survivors: Survivor[] = [];
  for (let earlyIndex = 0, lateIndex = 0; earlyIndex < early.length && lateIndex < late.length;) {
    const [a, b] = [early[earlyIndex], late[lateIndex]];
    const overlap = { start: Math.max(a.to.start, b.from.start), end: Math.min(a.to.end, b.from.end) };
    if (lengthOf(overlap) > 0)
      survivors.push({ from: project(overlap, a.to, a.from), to: project(overlap, b.from, b.to) });
    if (a.to.end <= b.from.end) earlyIndex++;
    else lateIndex++;
  }
  return splicesAround(survivors.filter(hasFrames), frameCount, lengthAfter(second, middleFrames));
}
