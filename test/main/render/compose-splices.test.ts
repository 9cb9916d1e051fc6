import fc from 'fast-check';
import { expect, test } from 'vitest';
import { composeSplices } from '../../../src-main/render/compose-splices';

/** Makes an edit to a plain array. New frames are null. */
function spliced(frames, splices) {
  const result = [...frames];
  for (const { start, end, insertedFrames } of splices.toReversed()) {
    result.splice(start, end - start, ...Array(insertedFrames).fill(null));
  }
  return result;
}

/** Lays steps of [frames passed, frames removed, frames inserted] over audio of some length. */
function splicesOf(steps, frameCount) {
  let end = 0;
  const splices = steps.map(([passed, removed, insertedFrames]) => {
    const start = end + passed;
    return { start, end: (end = start + removed), insertedFrames };
  });
  return splices.filter((splice) => splice.end <= frameCount);
}

test('two edits composed move every frame as the two do in turn', () => {
  const steps = fc.array(fc.tuple(fc.nat(5), fc.nat(5), fc.nat(3)), { maxLength: 5 });
  const frames = [...Array(25).keys()];
  const law = (firstSteps, secondSteps) => {
    const first = splicesOf(firstSteps, frames.length);
    const middle = spliced(frames, first);
    const second = splicesOf(secondSteps, middle.length);
    expect(spliced(frames, composeSplices(first, second, frames.length))).toEqual(spliced(middle, second));
  };
  fc.assert(fc.property(steps, steps, law), { seed: 3, numRuns: 1000 });
});

test('a cut after a stretch splits the stretch', () => {
  const stretch = (start, end, insertedFrames) => ({ start, end, insertedFrames, isStretch: true });
  expect(composeSplices([stretch(0, 100, 50)], [{ start: 10, end: 20, insertedFrames: 0 }], 100)).toEqual([
    stretch(0, 20, 10),
    { start: 20, end: 40, insertedFrames: 0 },
    stretch(40, 100, 30),
  ]);
});
