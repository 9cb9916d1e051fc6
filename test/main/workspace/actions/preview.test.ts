import { expect, test } from 'vitest';
import { lengthAfter } from '../../../../src-main/api/mapping';
import { peakOf } from '../../../support/damage';
import { ebur128 } from '../../../support/ebur128';
import { launch, range } from '../../../support/scripted-workspace';
import { largestDifference, noise, strictReader } from '../../../support/signals';
import { buildWav } from '../../../support/wav-builder';

const RATE = 8000;
const step = (id, settings = {}) => ({ id, settings });
const tone = (hz, peak, seconds) =>
  Array.from({ length: seconds * RATE }, (_, frame) => peak * Math.sin((2 * Math.PI * hz * frame) / RATE));

async function opened(samples) {
  const app = await launch();
  const { id } = await app.open(buildWav({ float: true, sampleRate: RATE, samples }));
  const plan = (effects, selection = range(0)) => app.call('planPreview', { id, selection, channels: null, effects });
  const read = ({ previewId }, start, frameCount, more = {}) =>
    app.call('getPreview', { id, previewId, start, frameCount, mode: 'effect', gainDb: 0, meteredStep: null, ...more });
  return {
    app,
    id,
    plan,
    read,
    async measured(effects, selection = range(0)) {
      await app.call('measurePreview', { id, previewId: (await plan(effects, selection)).previewId });
      return plan(effects, selection);
    },
    /** The whole document in short blocks, as the player reads it. The audio is mono, so one side will do. */
    async heard(preview, more = {}) {
      const frameCount = lengthAfter(more.mode ? [] : preview.splices, samples.length);
      const left = [];
      for (let start = 0; start < frameCount; start += 1200) {
        const block = await read(preview, start, 1200, more);
        left.push(...block.samples.filter((_, at) => at % 2 === 0));
      }
      return left;
    },
    apply: (effects, selection = range(0)) =>
      app.call('applyChain', { id, selection, channels: null, effects, name: 'Mine' }),
    samples: async () => (await app.samples(id)).map((value) => value / 32768),
  };
}

const WITH_PAUSE = [...noise(RATE, 1, 0.2), ...Array(1.5 * RATE).fill(0), ...noise(RATE, 2, 0.1)];

test.each([
  [[step('high-pass'), step('loudness', { targetLufs: -14, peaks: 'limit' })]],
  [[step('shorten-silences'), step('low-pass', { frequencyHz: 1000 }), step('normalize'), step('fade-out')]],
  [[step('compress', { thresholdDb: -30 }), step('tempo', { factor: 1.25 }), step('limit', { ceilingDb: -20 })]],
])('the preview of %j is what applying it gives, in one undo step', async (effects) => {
  const { app, id, measured, heard, apply, samples } = await opened(WITH_PAUSE);
  const preview = await measured(effects, range(500, 27_000));
  expect(preview.isMeasured).toBe(true);
  const previewed = await heard(preview);
  await apply(effects, range(500, 27_000));
  expect(largestDifference(previewed, await samples())).toBeLessThan(1e-4);
  expect(await app.call('getHistory', { id, first: 0, count: 9 })).toEqual(['Mine']);
});

test('a measurement serves other settings, and the edit, until the audio changes', async () => {
  const { app, id, plan, measured, heard, apply } = await opened(tone(200, 0.25, 1));
  expect(await heard(await plan([step('normalize')])).then(peakOf)).toBeCloseTo(0.25, 4);
  await measured([step('normalize')]);
  const other = await plan([step('normalize', { peakDb: -20 })]);
  expect(other.isMeasured).toBe(true);
  expect(peakOf(await heard(other))).toBeCloseTo(0.1, 4);
  expect((await plan([step('gain', { gainDb: 1 }), step('normalize')])).isMeasured).toBe(false);

  await app.effect(id, 'gain', { gainDb: 6 });
  expect((await plan([step('normalize')])).isMeasured).toBe(false);
  await apply([step('normalize', { peakDb: -20 })]);
  expect(peakOf(await app.samples(id)) / 32768).toBeCloseTo(0.1, 4);
});

test('a selection that has moved is heard with the last measurement until the next is made', async () => {
  const { plan, measured, heard } = await opened([...tone(200, 0.5, 1), ...tone(200, 0.05, 1)]);
  const effects = [step('normalize', { peakDb: 0 })];
  await measured(effects, range(0, RATE));
  const late = async (preview) => peakOf((await heard(preview)).slice(RATE));
  expect(await late(await plan(effects, range(RATE, 2 * RATE)))).toBeCloseTo(0.1, 4);
  expect(await late(await measured(effects, range(RATE, 2 * RATE)))).toBeCloseTo(1, 4);
});

test('bypass is the audio as it is, and what is removed is the rest', async () => {
  const { plan, heard } = await opened(WITH_PAUSE);
  const preview = await plan([step('low-pass', { frequencyHz: 500 })]);
  const [kept, removed] = [await heard(preview), await heard(preview, { mode: 'removed' })];
  expect(await heard(preview, { mode: 'bypass' })).toEqual(WITH_PAUSE);
  expect(
    largestDifference(
      kept.map((value, at) => value + removed[at]),
      WITH_PAUSE,
    ),
  ).toBeLessThan(1e-6);
});

test.each([
  ['quieter', [step('low-pass', { frequencyHz: 300 })]],
  ['louder than the bypass could be', [step('gain', { gainDb: 24 })]],
])('the two sides are matched by ffmpeg, and neither clips, when the effect is %s', async (_, effects) => {
  const { app, id, plan, heard } = await opened(WITH_PAUSE);
  const preview = await plan(effects);
  const { effectDb, bypassDb } = await app.call('matchLoudness', { id, previewId: preview.previewId });
  const sides = [
    await heard(preview, { gainDb: effectDb }),
    await heard(preview, { mode: 'bypass', gainDb: bypassDb }),
  ];
  const [wet, dry] = sides.map((side) => ebur128(strictReader(Float32Array.from(side), 1, RATE)).integratedLufs);
  expect(Math.abs(wet - dry)).toBeLessThan(0.15);
  expect(Math.max(...sides.map(peakOf))).toBeLessThan(1.0001);
});

test('the meter reads the reduction of the chosen step, without its make-up', async () => {
  const { plan, read } = await opened(tone(400, 0.1, 3));
  const compress = step('compress', { thresholdDb: -30, ratio: 4, kneeDb: 0, makeUpDb: 5 });
  const preview = await plan([step('gain', { gainDb: 10 }), compress, step('gain', { gainDb: -20 })]);
  const { readings } = await read(preview, 2 * RATE, 1600, { meteredStep: 1 });
  expect(readings).toHaveLength(6);
  for (const { inputDb, reductionDb } of readings)
    expect([inputDb, reductionDb]).toEqual([expect.closeTo(-10, 1), expect.closeTo(15, 1)]);
});

test('a preview ends with the audio that it was planned for', async () => {
  const { app, id, plan, read } = await opened(WITH_PAUSE);
  const preview = await plan([step('invert')]);
  await app.edit(id, { kind: 'trim' }, range(0, 100));
  await expect(read(preview, 0, 1000)).rejects.toThrow(/cancel/i);
});

test('a chain joins the audio around a selection without a step, and changes nothing outside it', async () => {
  const before = tone(50, 0.2, 2).map(Math.fround);
  const { apply, samples } = await opened(before);
  // Both ends are on crests, where the filter makes the most difference.
  await apply([step('high-pass', { frequencyHz: 1000 }), step('gain', { gainDb: 6 })], range(4040, 12_040));
  const after = await samples();
  expect(peakOf(after.slice(4100, 11_990))).toBeLessThan(0.01);
  expect(largestDifference(after.slice(1), after.slice(0, -1))).toBeLessThan(0.012);
  expect([after.slice(0, 4040), after.slice(12_040)]).toEqual([before.slice(0, 4040), before.slice(12_040)]);
});
