import fc from 'fast-check';
import { expect, test } from 'vitest';
import { listPieces, piecesOf } from '../../../src-main/document/pieces';
import { joinAll } from '../../../src-main/document/rope';
import { StandIn, substitute } from '../../../src-main/document/stand-in';

const [LOST, WHOLE, SAVED, SAVED_AGAIN] = [1, 2, 3, 4];

const audio = fc
  .array(fc.tuple(fc.constantFrom(LOST, WHOLE), fc.nat(20), fc.integer({ min: 1, max: 8 })), { maxLength: 8 })
  .map((list) => joinAll(list.map((piece) => piecesOf(...piece))));

/** Each frame as its source and its place there. */
const framesOf = (pieces) =>
  listPieces(pieces).flatMap(({ sourceId, sourceStart, frameCount }) =>
    Array.from({ length: frameCount }, (_, index) => [sourceId, sourceStart + index]),
  );

test('every lost frame that was saved is read from the saved file, and no other frame moves', () => {
  const law = (saved, wanted) => {
    const inFile = framesOf(saved);
    const found = framesOf(substitute(wanted, [new StandIn(SAVED, saved)], (id) => id === LOST));
    expect(found.map((frame) => (frame[0] === SAVED ? inFile[frame[1]] : frame))).toEqual(framesOf(wanted));
    const isSaved = ([id, at]) => id === LOST && inFile.some((frame) => frame[0] === id && frame[1] === at);
    expect(found.map(([id]) => id === SAVED)).toEqual(framesOf(wanted).map(isSaved));
  };
  fc.assert(fc.property(audio, audio, law), { seed: 1, numRuns: 500 });
});

test('audio of a saved file that is lost too is found in an earlier save', () => {
  const standIns = [new StandIn(SAVED_AGAIN, piecesOf(LOST, 6, 3)), new StandIn(SAVED, piecesOf(LOST, 5, 5))];
  const found = substitute(piecesOf(SAVED_AGAIN, 1, 2), standIns, (id) => id !== SAVED);
  expect(listPieces(found)).toEqual([{ sourceId: SAVED, sourceStart: 2, frameCount: 2 }]);
});
