import { expect, test } from 'vitest';
import { shadeCells, spectrogramWindowFrames } from '../../../src-main/analysis/spectrogram';
import type { AudioReader } from '../../../src-main/core/audio';
import { columnCells } from '../../../src-main/workspace/peaks/spectrogram-cells';
import { generate, noise, strictReader } from '../../support/signals';

const REQUEST = {
  firstColumn: 0,
  columnCount: 12,
  framesPerColumn: 4800,
  firstChannel: 0,
  channelCount: 1,
  rowCount: 200,
  scale: 'linear',
  highHz: 24_000,
  windowFrames: null,
};

/** The shades of each column, from the top down. */
function columnsOf(audio: AudioReader, changes = {}) {
  const request = { ...REQUEST, lowHz: changes.scale === 'logarithmic' ? 20 : 0, ...changes };
  const cells = columnCells(request, audio.frameCount, spectrogramWindowFrames(request, audio.sampleRate));
  const [shades, size] = [shadeCells(audio, request, cells), request.rowCount * request.channelCount];
  return cells.map((_, column) => [...shades.subarray(column * size, (column + 1) * size)]);
}

test.each([
  ['linear', 3000, 1 - 3000 / 24_000],
  ['linear', 18_750, 1 - 18_750 / 24_000],
  ['logarithmic', 375, Math.log(24_000 / 375) / Math.log(1200)],
  ['logarithmic', 6000, Math.log(4) / Math.log(1200)],
] as const)('on a %s axis %i Hz is in its row, at its level, on its channel', (scale, hz, depth) => {
  const audio = generate(48_000, 3, 48_000, (frame, channel) =>
    channel === 2 ? 0.01 * Math.sin((2 * Math.PI * hz * frame) / 48_000) : 0,
  );
  const column = columnsOf(audio, { scale, firstChannel: 1, channelCount: 2 })[5];
  const [silent, sounding] = [column.slice(0, 200), column.slice(200)];
  expect(Math.max(...silent)).toBe(0);
  expect(Math.max(...sounding)).toBe((255 * 80) / 120);
  expect(Math.abs(sounding.indexOf(170) + 0.5 - depth * 200)).toBeLessThanOrEqual(1);
  expect(sounding.filter((shade, row) => Math.abs(row - depth * 200) > 10 && shade > 0)).toEqual([]);
});

test('a burst shows in its own column', () => {
  const audio = generate(48_000, 1, 48_000, (frame) => (Math.abs(frame - 45_600) < 1500 ? Math.sin(frame) : 0));
  expect(columnsOf(audio).flatMap((column, index) => (column.some(Boolean) ? [index] : []))).toEqual([9]);
});

test.each([0.25, 37.5, 3000])('at %f frames a column, scrolling does not change a column', (framesPerColumn) => {
  const audio = strictReader(noise(48_000), 1, 48_000);
  expect(columnsOf(audio, { framesPerColumn, firstColumn: 5, columnCount: 7 })).toEqual(
    columnsOf(audio, { framesPerColumn }).slice(5),
  );
});

test('a long window and a zoomed axis tell apart two tones that are 10 Hz from each other', () => {
  const audio = generate(96_000, 1, 48_000, (frame) =>
    [1000, 1010].reduce((sum, hz) => sum + 0.1 * Math.sin((2 * Math.PI * hz * frame) / 48_000), 0),
  );
  const [low, between, high] = [100, 95, 90];
  const column = (windowFrames) => columnsOf(audio, { lowHz: 900, highHz: 1100, windowFrames })[9];
  expect(Math.min(column(32768)[low], column(32768)[high]) - column(32768)[between]).toBeGreaterThan((255 * 25) / 120);
  expect(Math.abs(column(1024)[low] - column(1024)[between])).toBeLessThan(3);
});
