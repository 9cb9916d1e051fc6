import { expect, test } from 'vitest';
import { MeterBallistics } from '../../../src-renderer/capture/meter-ballistics';

const HALF_SCALE_SINE = { peak: 0.5, meanSquare: 0.125 };
const SILENCE = { peak: 0, meanSquare: 0 };

/** Reports come 20 times a second. */
const after = (meter, seconds, level) => Array.from({ length: seconds * 20 }, () => meter.next(level)).at(-1);

test('a half-scale sine reads -6 dBFS peak and -9 dBFS RMS', () => {
  expect(after(new MeterBallistics(), 3, HALF_SCALE_SINE)).toEqual({ peakDb: -6, rmsDb: -9, holdDb: -6 });
});

test('the highest peak is held for two seconds while the bar falls', () => {
  const meter = new MeterBallistics();
  meter.next(HALF_SCALE_SINE);
  expect(after(meter, 2, SILENCE)).toMatchObject({ peakDb: -54, holdDb: -6 });
  expect(meter.next(SILENCE).holdDb).toBeLessThan(-54);
  expect(after(meter, 0.5, SILENCE).holdDb).toBe(-60);
});

test.each([SILENCE, HALF_SCALE_SINE])('a still level gives nothing new to draw', (level) => {
  const meter = new MeterBallistics();
  expect(after(meter, 3, level)).toBe(after(meter, 5, level));
});
