import { expect, test } from 'vitest';
import { AS_IT_IS } from '../../../../src-main/api/calls/playback-calls';
import { toneDb } from '../../../support/levels';
import { centsBetween, frequencyOf } from '../../../support/pitch';
import { launch } from '../../../support/scripted-workspace';
import { generate, samplesOf } from '../../../support/signals';
import { buildWav } from '../../../support/wav-builder';

const sine = (hz, frame, rate = 48_000) => 0.25 * Math.sin((2 * Math.PI * hz * frame) / rate);

async function open(frameCount, channels, sampleAt, sampleRate = 48_000) {
  const app = await launch();
  const samples = samplesOf(generate(frameCount, channels, sampleRate, sampleAt));
  const { id } = await app.open(buildWav({ float: true, channels, sampleRate, samples }));
  /** The two sides of all that is played, read in blocks as the page reads it. */
  async function played(options) {
    const blocks = [];
    do
      blocks.push(
        await app.call('getPlayback', {
          id,
          start: blocks.length * 20_000,
          frameCount: 20_000,
          options: { ...AS_IT_IS, ...options },
        }),
      );
    while (blocks.at(-1).length > 0);
    const all = blocks.flatMap((block) => [...block]);
    return [0, 1].map((side) => Float32Array.from(all.filter((_, at) => at % 2 === side)));
  }
  return { app, id, played };
}

test.each([0.5, 0.75, 1.25, 1.5, 2, 3])(
  'at %f times, the pitch is kept and each sound is at its place',
  async (speed) => {
    const { played } = await open(288_000, 1, (frame) => (frame >= 96_000 && frame < 240_000 ? sine(440, frame) : 0));
    const [left] = await played({ speed });
    expect(left.length).toBe(288_000 / speed);
    expect(centsBetween(frequencyOf(left.subarray(120_000 / speed, 216_000 / speed), 48_000), 440)).toBeLessThan(2);
    expect(Math.abs(left.findIndex((sample) => Math.abs(sample) > 0.125) - 96_000 / speed)).toBeLessThan(0.03 * 48_000);
  },
);

test('tape at a tenth brings 50 kHz down to 5 kHz, at its level', async () => {
  const { played } = await open(19_200, 1, (frame) => sine(50_000, frame, 192_000), 192_000);
  const [left] = await played({ speed: 0.1, isTape: true });
  expect(left.length).toBe(192_000);
  expect(toneDb(left, 5000, 192_000)).toBeCloseTo(-12.04, 1);
});

test('one channel by itself is in both ears at its own level, and none is silence', async () => {
  const { played } = await open(2, 8, (_, channel) => (channel + 1) / 16);
  expect((await played({ channels: [2] })).map((side) => side[0])).toEqual([3 / 16, 3 / 16]);
  expect((await played({ channels: [2, 4] })).map((side) => side[0])).toEqual([3 / 16, 5 / 16]);
  expect((await played({ channels: [] })).map((side) => side[0])).toEqual([0, 0]);
});

test('a band is heard by itself', async () => {
  const { played } = await open(96_000, 1, (frame) => sine(500, frame) + sine(2000, frame) + sine(3000, frame));
  const [left] = await played({ band: { lowHz: 1800, highHz: 2200 } });
  expect(toneDb(left, 2000)).toBeCloseTo(-12.04, 1);
  expect(Math.max(toneDb(left, 500), toneDb(left, 3000))).toBeLessThan(-80);
});

test('silences are found a stretch at a time, in the channels that are heard, and one at the edge of a stretch is not missed', async () => {
  const isQuiet = (frame) => (frame >= 100_000 && frame < 200_000) || (frame >= 1_030_000 && frame < 1_060_000);
  const { app, id } = await open(1_200_000, 2, (frame, channel) => (channel === 0 && isQuiet(frame) ? 0 : 0.5));
  const options = { thresholdDb: -40, minSilenceSeconds: 0.5, paddingSeconds: 0.1 };
  const search = (from, channels) => app.call('findSilencesAhead', { id, from, channels, options });
  expect((await search(0, null)).silences).toEqual([]);
  expect(await search(0, [0])).toEqual({ start: 0, end: 1_030_000, silences: [{ start: 104_800, end: 195_200 }] });
  expect(await search(1_030_000, [0])).toEqual({
    start: 1_030_000,
    end: 1_200_000,
    silences: [{ start: 1_034_800, end: 1_055_200 }],
  });
});
