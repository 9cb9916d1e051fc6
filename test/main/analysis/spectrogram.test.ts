import { expect, test } from 'vitest';
import { spectrogram, type SpectrogramRequest } from '../../../src-main/analysis/spectrogram';
import type { AudioReader } from '../../../src-main/core/audio';
import { unwatched } from '../../../src-main/core/task';
import { generate, noise, strictReader } from '../../support/signals';

const REQUEST: SpectrogramRequest = {
  firstColumn: 0,
  columnCount: 12,
  framesPerColumn: 4800,
  firstChannel: 0,
  channelCount: 1,
  rowCount: 200,
  scale: 'linear',
};

/** The shades of each column, from the top down. */
function columnsOf(audio: AudioReader, changes: Partial<SpectrogramRequest> = {}) {
  const request = { ...REQUEST, ...changes };
  const image = spectrogram(audio, request, unwatched);
  return Array.from({ length: request.columnCount }, (_, column) => [
    ...image.filter((_, at) => at % request.columnCount === column),
  ]);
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

test('a burst shows in its own column, and columns past the end are blank', () => {
  const audio = generate(48_000, 1, 48_000, (frame) => (Math.abs(frame - 45_600) < 1500 ? Math.sin(frame) : 0));
  expect(columnsOf(audio).flatMap((column, index) => (column.some(Boolean) ? [index] : []))).toEqual([9]);
});

test.each([0.25, 37.5, 3000])('at %f frames a column, scrolling does not change a column', (framesPerColumn) => {
  const audio = strictReader(noise(48_000), 1, 48_000);
  expect(columnsOf(audio, { framesPerColumn, firstColumn: 5, columnCount: 7 })).toEqual(
    columnsOf(audio, { framesPerColumn }).slice(5),
  );
});

test('ten hours costs no more than one minute', () => {
  const framesRead = (seconds: number) => {
    let total = 0;
    const audio: AudioReader = {
      sampleRate: 48_000,
      channelCount: 1,
      frameCount: seconds * 48_000,
      read: (_start, count) => void (total += count),
    };
    columnsOf(audio, { framesPerColumn: audio.frameCount / 12 });
    return total;
  };
  expect(framesRead(36_000)).toBe(framesRead(60));
});
