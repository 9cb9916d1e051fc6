import { expect, test } from 'vitest';
import { OutputMeter } from '../../../src-renderer/playback/output-meter';
import { ebur128 } from '../../support/ebur128';
import { generate, samplesOf } from '../../support/signals';
import { speech } from '../../support/speech';

/** Every report for some samples, which go to both sides in blocks as the worklet has them. */
function reportsOf(samples: Float32Array, sampleRate: number, isMono: boolean) {
  const [meter, reports] = [new OutputMeter(sampleRate), []];
  for (let start = 0; start < samples.length; start += 128) {
    const block = samples.subarray(start, start + 128);
    meter.add(block, block, block.length);
    if (meter.isDue) reports.push(meter.take(isMono));
  }
  return reports;
}

const sine = (rate, seconds, sampleAt) =>
  samplesOf(generate(rate * seconds, 1, rate, (frame) => sampleAt(frame / rate)));
const highestDb = (values) => 20 * Math.log10(Math.max(...values));

test.each([44_100, 48_000, 192_000])(
  'at %i Hz, the test tone of EBU Tech 3341 reads -23 LUFS, and 3 LU less in mono',
  (rate) => {
    const samples = sine(rate, 4, (time) => 10 ** (-23 / 20) * Math.sin(2 * Math.PI * 1000 * time));
    expect(reportsOf(samples, rate, false).at(-1).shortTermLufs).toBeCloseTo(-23, 1);
    expect(reportsOf(samples, rate, true).at(-1).shortTermLufs).toBeCloseTo(-26, 1);
  },
);

test('short-term loudness forgets what is more than three seconds old', () => {
  const samples = sine(48_000, 7, (time) => (time < 3.7 ? 0.5 : 0.05) * Math.sin(2 * Math.PI * 1000 * time));
  expect(reportsOf(samples, 48_000, false).at(-1).shortTermLufs).toBeCloseTo(-26, 1);
});

test('a tone whose samples miss its crests has a true peak 3 dB above its peak, and its sudden start adds nothing', () => {
  const reports = reportsOf(
    sine(48_000, 1, (time) => 0.5 * Math.sin(2 * Math.PI * 12_000 * time + Math.PI / 4)),
    48_000,
    true,
  );
  expect(highestDb(reports.map(({ sides }) => sides[0].peak))).toBeCloseTo(-9.03, 1);
  expect(highestDb(reports.map(({ truePeak }) => truePeak))).toBeCloseTo(-6.02, 1);
});

test('the true peak of speech is what ffmpeg reads', () => {
  const voice = speech(22_050);
  const reports = reportsOf(samplesOf(voice), 22_050, true);
  expect(Math.abs(highestDb(reports.map(({ truePeak }) => truePeak)) - ebur128(voice).truePeakDb)).toBeLessThan(0.1);
});
