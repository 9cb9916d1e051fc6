import { expect, test } from 'vitest';
import { dragged, flagAt, layOutFlags } from '../../../src-renderer/waveform/flags';

const marker = (id, start, length = 0, label = '') => ({ id, start, length, label, note: '' });
const view = { start: 0, framesPerPixel: 10 };

test('10,000 markers make no more flags than there are pixels', () => {
  const markers = Array.from({ length: 10_000 }, (_, index) => marker(index, index));
  expect(layOutFlags(markers, view, 1000).length).toBeLessThanOrEqual(1000);
});

test('a region that starts off the screen still has its flag', () => {
  const flags = layOutFlags([marker(1, 0, 9000), marker(2, 100)], { ...view, start: 5000 }, 1000);
  expect(flags).toMatchObject([{ marker: { id: 1 }, left: -500, right: 400 }]);
});

test('a region is taken by its edges or its body, and a marker inside it comes first', () => {
  const flags = layOutFlags([marker(1, 1000, 2000), marker(2, 2000)], view, 1000);
  const hits = [50, 101, 150, 203, 298, 400]
    .map((x) => flagAt(flags, x))
    .map((hit) => hit && [hit.marker.id, hit.part]);
  expect(hits).toEqual([null, [1, 'start'], [1, 'whole'], [2, 'whole'], [1, 'end'], null]);
});

test('where two regions meet, each side of the line takes its own', () => {
  const flags = layOutFlags([marker(1, 0, 2000), marker(2, 2000, 2000)], view, 1000);
  expect([198, 202].map((x) => flagAt(flags, x))).toMatchObject([{ part: 'end' }, { part: 'start' }]);
});

test.each([
  ['whole', -500, 0, 200],
  ['whole', 5000, 800, 200],
  ['start', 50, 150, 150],
  ['start', 5000, 299, 1],
  ['end', -5000, 100, 1],
  ['end', 5000, 100, 900],
])('dragging the %s of 100..300 by %d stays inside 1,000 frames', (part, frames, start, length) => {
  expect(dragged({ marker: marker(1, 100, 200), part }, frames, 1000)).toMatchObject({ start, length });
});
