import { expect, test } from 'vitest';
import { frequencyPlot } from '../../../src-main/analysis/frequency-plot';
import { noteLabel } from '../../../src-renderer/components/labels';
import {
  curveOf,
  levelsAt,
  loudestOf,
  nextPeak,
  peakBetween,
} from '../../../src-renderer/components/spectrum/plot-reading';
import { amplitudeOf } from '../../support/levels';
import { generate } from '../../support/signals';

const sine = (hz, db, frame, rate = 48_000) => amplitudeOf(db) * Math.sin((2 * Math.PI * hz * frame) / rate + 1);

const CASES = [8000, 44_100, 48_000, 192_000].flatMap((rate) => [0.05, 0.7, 3].map((seconds) => [rate, seconds]));

test.each(CASES)(
  'at %i Hz, %f s of a tone reads within 0.02 dB and 0.05 Hz, wherever it falls between bins',
  (rate, seconds) => {
    for (const hz of [440, 997.3, 1000.73, 3141.59]) {
      const plot = frequencyPlot(
        generate(Math.round(seconds * rate), 1, rate, (frame) => sine(hz, -17.3, frame, rate)),
        [0],
      );
      const found = peakBetween(loudestOf(plot), plot.binHz, 20, rate / 2);
      expect(Math.abs(found - hz)).toBeLessThan(0.05);
      expect(Math.abs(levelsAt(plot, found)[0] + 17.3)).toBeLessThan(0.02);
      const drawn = curveOf(plot.levelsDb[0], plot.binHz, { scale: 'logarithmic', lowHz: 20, highHz: rate / 2 }, 900);
      expect(Math.abs(Math.max(...drawn) + 17.3)).toBeLessThan(0.05);
    }
  },
);

test('each channel has its own curve, and the keys step from peak to peak', () => {
  const audio = generate(96_000, 3, 48_000, (frame, channel) =>
    channel === 1 ? 1 : sine(50, -30, frame) + sine(channel ? 5000 : 60, -10, frame),
  );
  const plot = frequencyPlot(audio, [0, 2]);
  expect(levelsAt(plot, 5000)).toEqual([expect.toSatisfy((level) => level < -120), expect.closeTo(-10, 1)]);
  expect(levelsAt(plot, 60)[0]).toBeCloseTo(-10, 1);
  expect(nextPeak(loudestOf(plot), plot.binHz, 60, 1)).toBeCloseTo(5000, 1);
  expect(nextPeak(loudestOf(plot), plot.binHz, 5000, 1)).toBeNull();
});

test('a tone that sounds for half of the selection reads 3 dB lower', () => {
  const audio = generate(960_000, 1, 48_000, (frame) => (frame < 480_000 ? sine(1000, -6, frame) : 0));
  expect(levelsAt(frequencyPlot(audio, [0]), 1000)[0]).toBeCloseTo(-9.01, 1);
});

test('ten hours is sampled, and costs no more than one', () => {
  const read = (hours) => {
    let total = 0;
    const audio = {
      sampleRate: 48_000,
      channelCount: 8,
      frameCount: hours * 172_800_000,
      read: (_, count) => void (total += count),
    };
    return [frequencyPlot(audio, [0]).isSampled, total];
  };
  expect(read(10)).toEqual([true, read(1)[1]]);
});

test.each([
  [440, 'A4'],
  [261.63, 'C4'],
  [1000, 'B5 +21¢'],
  [50, 'G1 +35¢'],
  [60, 'B1 −49¢'],
  [0, ''],
])('%f Hz is the note "%s"', (hz, note) => expect(noteLabel(hz)).toBe(note));
