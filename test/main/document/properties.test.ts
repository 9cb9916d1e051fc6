import fc from 'fast-check';
import { expect, test } from 'vitest';
import { copyOf, insert, insertSilence, remove, trim, type Clip } from '../../../src-main/document/edits';
import { History } from '../../../src-main/document/history';
import { addMarkers, changeMarker, deleteMarkers } from '../../../src-main/document/marker-edits';
import { listMarkers } from '../../../src-main/document/markers';
import { frameCountOf, listPieces, piecesOf } from '../../../src-main/document/pieces';
import type { Rope } from '../../../src-main/document/rope';
import { initialState, type Change, type DocumentState } from '../../../src-main/document/state';
import { newFormat } from '../../../src-main/wav/format';
import { NO_METADATA, type Marker } from '../../../src-main/wav/metadata/model';
import {
  copied,
  marked,
  marksOf,
  pick,
  plainOf,
  sorted,
  spliced,
  stepsOf,
  trimmed,
  valuesOf,
  type Plain,
} from './plain-array';

const counting = (frameCount: number, markers: Marker[] = []) =>
  initialState(piecesOf(1, 1, frameCount), newFormat('s16', 48000, 1), { ...NO_METADATA, markers });

const framesOf = ({ pieces }: DocumentState) =>
  listPieces(pieces).flatMap(({ sourceId, sourceStart, frameCount }) =>
    Array.from({ length: frameCount }, (_, at) => sourceId && sourceStart + at),
  );

function isBalanced(rope: Rope<unknown>): boolean {
  if (!rope || 'item' in rope) return true;
  return Math.abs(rope.left.height - rope.right.height) <= 1 && isBalanced(rope.left) && isBalanced(rope.right);
}

const KINDS = [
  'trim',
  'delete',
  'thin',
  'copy',
  'paste',
  'paste',
  'pad',
  'point',
  'region',
  'move',
  'unmark',
  'go',
] as const;

test('any run of edits and undos matches a plain array, markers included', () => {
  fc.assert(
    fc.property(stepsOf(KINDS, 40), (steps) => {
      const history = new History(counting(24));
      const plains = [plainOf(framesOf(history.state))];
      let clipboard: [Clip, Plain] | undefined;
      const push = (change: Change | null, plain: Plain) => {
        if (!change) return;
        history.push(change);
        plains.splice(history.index, Infinity, plain);
      };
      for (const [number, step] of steps.entries()) {
        const { state } = history;
        const plain = plains[history.index];
        const range = pick(step, plain.frames.length);
        const { start, end } = range;
        const kind = start === end && ['trim', 'delete', 'copy'].includes(step.kind) ? 'point' : step.kind;
        const label = String(number);
        const chosen = listMarkers(state.markers).at(step.a % plain.marks.length);
        const index = marksOf(plain).findIndex((mark) => chosen && sorted([mark])[0] === sorted([chosen])[0]);
        const without = { ...plain, marks: plain.marks.filter((_, at) => at !== index) };

        if (kind === 'trim') push(trim(state, range), trimmed(plain, start, end));
        if (kind === 'delete') push(remove(state, range, [range], ''), spliced(plain, start, end));
        if (kind === 'thin') {
          const cuts = [0, 1, 3, 6]
            .map((at) => ({ start: start + at, end: start + at + 1 }))
            .filter((cut) => cut.end <= end);
          push(
            remove(state, range, cuts, ''),
            cuts.reduceRight((sofar, cut) => spliced(sofar, cut.start, cut.end), plain),
          );
        }
        if (kind === 'copy') clipboard = [copyOf(state, range), copied(plain, start, end)];
        if (kind === 'paste' && clipboard)
          push(insert(state, range, clipboard[0], ''), spliced(plain, start, end, clipboard[1]));
        if (kind === 'pad') push(insertSilence(state, range, 2), spliced(plain, start, start, plainOf([0, 0])));
        if (kind === 'point')
          push(addMarkers(state, range, [{ start: end, length: 0, label }]), marked(plain, end, end, label));
        if (kind === 'region')
          push(addMarkers(state, range, [{ start, length: end - start, label }]), marked(plain, start, end, label));
        if (kind === 'unmark' && chosen) push(deleteMarkers(state, range, [chosen.id]), without);
        if (kind === 'move' && chosen) {
          push(
            changeMarker(state, range, { markerId: chosen.id, start, length: end - start }),
            marked(without, start, end, chosen.label),
          );
        }
        if (kind === 'go') history.goTo(step.a % (history.length + 1));

        const markers = listMarkers(history.state.markers);
        expect(framesOf(history.state)).toEqual(valuesOf(plains[history.index]));
        expect(sorted(markers)).toEqual(sorted(marksOf(plains[history.index])));
        expect(markers.every((marker, at) => at === 0 || markers[at - 1].start <= marker.start)).toBe(true);
        expect(new Set(markers.map(({ id }) => id)).size).toBe(markers.length);
        expect(isBalanced(history.state.pieces) && isBalanced(history.state.markers)).toBe(true);
      }
    }),
    { seed: 20240607, numRuns: 400 },
  );
});

test('10,000 edits among 10,000 markers cost the history a few dozen nodes each', () => {
  const markers = Array.from({ length: 10_000 }, (_, id) => ({
    id,
    start: id * 10_000,
    length: 5000,
    label: '',
    note: '',
  }));
  const history = new History(counting(100_000_000, markers));
  const nodes = new Set<unknown>();
  const collect = (rope: Rope<unknown>) => {
    if (!rope || nodes.has(rope)) return;
    nodes.add(rope);
    if ('left' in rope) [rope.left, rope.right].forEach(collect);
  };
  for (let step = 0; step < 10_000; step++) {
    const start = (step * 7_368_787) % (frameCountOf(history.state.pieces) - 10);
    history.push(remove(history.state, { start, end: start }, [{ start, end: start + 10 }], ''));
    [history.state.pieces, history.state.markers].forEach(collect);
  }
  expect(frameCountOf(history.state.pieces)).toBe(100_000_000 - 100_000);
  expect(nodes.size / 10_000).toBeLessThan(60);
});
