import { expect, test } from 'vitest';
import { LivePeaks } from '../../../src-renderer/capture/live-peaks';

function filled(whenFull, columnCount) {
  const peaks = new LivePeaks(2, 8, whenFull);
  for (let n = 0; n < columnCount; n++) peaks.add(Float32Array.of(-n, n, 2, -1, 1, n % 2));
  return peaks;
}

test('a scrolling waveform keeps only its latest columns', () => {
  const peaks = filled('scroll', 100);
  expect(peaks.read(0, 0, 92)).toBeNull();
  expect(peaks.read(0, 92, 95)).toEqual({ min: -94, max: 94, rms: 2 });
  expect(peaks.read(0, 100, 110)).toBeNull();
});

test('a squeezed waveform still spans the whole take', () => {
  const peaks = filled('squeeze', 100);
  expect(peaks.read(0, 0, 16)).toEqual({ min: -15, max: 15, rms: 2 });
  expect(peaks.read(0, 0, 100)).toEqual({ min: -99, max: 99, rms: 2 });
  expect(peaks.read(1, 0, 100).rms).toBeCloseTo(Math.SQRT1_2, 5);
});

test.each(['scroll', 'squeeze'])('a waveform (%s) that is taken up late shows nothing before that', (whenFull) => {
  const peaks = new LivePeaks(2, 8, whenFull, 64);
  for (let n = 0; n < 4; n++) peaks.add(Float32Array.of(-1, 2, 1, -3, 1, 1));
  expect([peaks.read(0, 0, 64), peaks.read(0, 64, 68, 2)]).toEqual([null, { min: -3, max: 2, rms: 1 }]);
});
