import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  confined,
  fitted,
  frameAt,
  isVisible,
  revealing,
  showing,
  xOf,
  zoomedAbout,
} from '../../../src-renderer/waveform/viewport';

const TEN_HOURS = 10 * 3600 * 48000;
const extent = { frameCount: TEN_HOURS, width: 1000 };
const views = fc
  .record({
    start: fc.integer({ min: 0, max: TEN_HOURS }),
    framesPerPixel: fc.double({ min: 0.01, max: 1e7, noNaN: true }),
  })
  .map((view) => confined(view, extent));

test('a fitted view ends at the last frame', () => {
  expect(fitted(extent)).toEqual({ start: 0, framesPerPixel: 1_728_000 });
});

test('zooming in keeps the frame under the pointer', () => {
  const law = fc.property(views, fc.integer({ min: 0, max: 1000 }), (view, x) => {
    expect(xOf(zoomedAbout(view, x, 2, extent), frameAt(view, x))).toBeCloseTo(x, 3);
  });
  fc.assert(law, { seed: 1 });
});

test('no zoom shows anything before the start or after the end', () => {
  const law = fc.property(
    views,
    fc.integer({ min: 0, max: 1000 }),
    fc.constantFrom(1e-9, 0.5, 1e9),
    (view, x, factor) => {
      const zoomed = zoomedAbout(view, x, factor, extent);
      expect(zoomed.start).toBeGreaterThanOrEqual(0);
      expect(frameAt(zoomed, 1000)).toBeLessThanOrEqual(TEN_HOURS + 1e-3);
    },
  );
  fc.assert(law, { seed: 2 });
});

test('the closest zoom gives each frame 48 pixels, also ten hours in', () => {
  const view = zoomedAbout(fitted(extent), 1000, 1e12, extent);
  expect(xOf(view, TEN_HOURS) - xOf(view, TEN_HOURS - 1)).toBeCloseTo(48, 3);
});

test('any frame can be revealed, and a visible one moves nothing', () => {
  const law = fc.property(views, fc.integer({ min: 0, max: TEN_HOURS }), (view, frame) => {
    const revealed = confined(revealing(view, frame, 1000), extent);
    expect(isVisible(revealed, frame, 1000)).toBe(true);
    expect(revealing(revealed, frame, 1000)).toBe(revealed);
  });
  fc.assert(law, { seed: 3 });
});

test('zooming to a selection leaves room for both handles', () => {
  const view = showing({ start: 10_000, end: 19_200 }, extent);
  expect([xOf(view, 10_000), xOf(view, 19_200)]).toEqual([40, 960]);
});
