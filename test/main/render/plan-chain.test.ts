import fc from 'fast-check';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Mapping } from '../../../src-main/api/mapping';
import { openFile } from '../../../src-main/conversion/open-input';
import { saveFile } from '../../../src-main/conversion/save-output';
import { streamOf } from '../../../src-main/core/audio';
import { Cancelled } from '../../../src-main/core/error';
import { unwatched } from '../../../src-main/core/task';
import { EFFECTS } from '../../../src-main/effects/table';
import { rangeWithContext } from '../../../src-main/render/chain';
import { openPipeline } from '../../../src-main/render/open-pipeline';
import { planChain } from '../../../src-main/render/plan-chain';
import { inlineRunner } from '../../../src-main/render/runner';
import { SnapshotReader } from '../../../src-main/render/snapshot';
import { drain, largestDifference, noise } from '../../support/signals';
import { temporaryFile, temporaryFolder } from '../../support/temporary';
import { decodeWithFfmpeg, probe, sox } from '../../support/tools';
import { buildWav, markerChunks } from '../../support/wav-builder';
import { SAMPLE_EFFECTS } from './sample-effects';

EFFECTS.push(...SAMPLE_EFFECTS);

const RATE = 8000;
const request = (effectId, settings = {}, channels = null) => ({ effectId, settings, channels });
const opened = (path) => openFile(path, { scratchFolder: temporaryFolder(), task: unwatched });

function doubles(samples, channels) {
  const data = Buffer.from(Float64Array.from(samples).buffer);
  return temporaryFile(buildWav({ tag: 3, bits: 64, channels, sampleRate: RATE, data }));
}

/** Plans a chain on a range of some samples. Gives the whole audio afterwards, once for each block size. */
async function run(samples, effects, { channels = 1, range = undefined, blockSizes = [4096], task = unwatched } = {}) {
  const file = await opened(doubles(samples, channels));
  const { start, end } = range ?? { start: 0, end: file.frameCount };
  const runner = inlineRunner(task);
  const runAll = vi.spyOn(runner, 'runAll');
  const scratchFolder = join(temporaryFolder(), 'scratch');
  const input = { audio: file.audio.snapshot, range, format: file.state.format };
  const planned = await planChain(input, { effects }, { runner, scratchFolder }).catch(async (error) => {
    await file.close();
    throw error;
  });
  const outputs = [];
  for (const size of blockSizes) {
    // A chain blends its edges once, and its effects one by one would each do so.
    const pipeline = { ...planned.pipeline, blendsEdges: false };
    const output = drain(streamOf(await openPipeline(pipeline, new SnapshotReader(input.audio))), size);
    expect(output.length).toBe(planned.frameCount * channels);
    outputs.push([...samples.slice(0, start * channels), ...output, ...samples.slice(end * channels)]);
  }
  expect(existsSync(scratchFolder) ? readdirSync(scratchFolder) : []).toEqual([]);
  await Promise.all([planned.close(), file.close()]);
  const spillCount = runAll.mock.calls.filter(([name]) => name === 'writeShare').length;
  return { planned, outputs, output: outputs[0], spillCount };
}

/** Two seconds of three channels, with two pauses, a DC offset, and peaks for a limiter. */
const MATERIAL = Array.from(noise(3 * 2 * RATE, 4), (value, at) => {
  const second = at / 3 / RATE;
  return (second > 0.7 && second < 0.85) || (second > 1.2 && second < 1.3) ? 0 : 0.3 * value ** 5 + 0.02;
});

const SETTINGS = {
  gain: [{ gainDb: -4.5 }, { gainDb: 9 }],
  loudness: [{}, { targetLufs: -12, peaks: 'limit' }],
  'low-pass': [{ frequencyHz: 2000, slope: '24' }],
  eq: [{ band4GainDb: 6 }],
  'de-ess': [{ frequencyHz: 2000 }],
  limit: [{ ceilingDb: -14 }],
  tempo: [{ factor: 1.25 }],
  pitch: [{ semitones: 3 }],
  speed: [{ factor: 0.8 }],
  'shorten-silences': [{ minSilenceSeconds: 0.05, keepSeconds: 0.02 }],
};

const anyEffect = fc.constantFrom(...EFFECTS).chain(({ id, perChannel }) =>
  fc.record({
    effectId: fc.constant(id),
    settings: fc.constantFrom(...(SETTINGS[id] ?? [{}])),
    channels: perChannel ? fc.option(fc.subarray([0, 1, 2], { minLength: 1 }), { freq: 2 }) : fc.constant(null),
  }),
);

/** The chain's result, or its refusal: audio can become too short to have a loudness. */
const outcomeOf = (result) =>
  result.catch((error) => (error.code === 'nothing-to-measure' ? null : Promise.reject(error)));

/** Many chains start with the same step, and some steps are slow. */
const firstSteps = new Map();

function runAlone(samples, effect, range) {
  const runIt = () => outcomeOf(run(samples, [effect], { channels: 3, range }));
  if (samples !== MATERIAL) return runIt();
  const key = JSON.stringify([effect, range]);
  if (!firstSteps.has(key)) firstSteps.set(key, runIt());
  return firstSteps.get(key);
}

async function checkAgainstOneByOne(effects, range, blockSize) {
  const chain = await outcomeOf(run(MATERIAL, effects, { channels: 3, range, blockSizes: [4096, blockSize] }));
  let [samples, part, marker] = [MATERIAL, range, 3000];
  let stretchCount = 0;
  for (const effect of effects) {
    const step = await runAlone(samples, effect, part);
    if (!step) return expect(chain).toBeNull();
    if (step.planned.splices.some(({ isStretch }) => isStretch)) stretchCount++;
    marker = new Mapping(step.planned.splices).forward(marker);
    [samples, part] = [step.output, { start: part.start, end: part.start + step.planned.frameCount }];
  }
  expect(largestDifference(chain.outputs[1], chain.output)).toBe(0);
  // Loudness and the limiter measure in 32-bit floats, which a chain rounds to at other places.
  expect(largestDifference(chain.output, samples)).toBeLessThan(1e-5);
  // A chain rounds a marker to a frame once, and each stretch that is applied alone does so again.
  const markerError = Math.abs(new Mapping(chain.planned.splices).forward(3000) - marker);
  expect(markerError).toBeLessThanOrEqual(Math.max(1, stretchCount));
}

test('a chain equals its effects applied one by one, on any channels and at any block size', async () => {
  const range = fc.record({ start: fc.nat(1000), end: fc.integer({ min: 15_000, max: 16_000 }) });
  const chain = fc.array(anyEffect, { minLength: 2, maxLength: 5 });
  const property = fc.asyncProperty(chain, range, fc.integer({ min: 1, max: 5000 }), checkAgainstOneByOne);
  await fc.assert(property, { seed: 12, numRuns: 80 });
});

test.each(EFFECTS.map(({ id }) => id))('every effect can follow %s', async (first) => {
  const requestFor = (id) => request(id, SETTINGS[id]?.at(-1));
  for (const { id } of EFFECTS) {
    await checkAgainstOneByOne([requestFor(first), requestFor(id)], { start: 100, end: 15_900 }, 997);
  }
});

test.each(EFFECTS.map(({ id }) => id))('%s takes NaN and infinity in a file as silence', async (id) => {
  const withHoles = (...values) => MATERIAL.map((x, at) => (at % 9001 === 500 ? values[at % values.length] : x));
  const outputOf = async (samples) => (await run(samples, [request(id, SETTINGS[id]?.at(-1))], { channels: 3 })).output;
  const output = await outputOf(withHoles(NaN, Infinity, -Infinity));
  expect(output.every(Number.isFinite)).toBe(true);
  expect(largestDifference(output, await outputOf(withHoles(0)))).toBe(0);
});

test('a high-pass, a normalise and a reverse are written to a file as SoX makes them', async () => {
  const from = temporaryFile(buildWav({ float: true, channels: 2, samples: noise(200_000, 3, 0.2) }));
  const [ours, theirs] = ['ours.wav', 'theirs.wav'].map((name) => join(temporaryFolder(), name));
  sox(from, theirs, 'highpass', '120', 'norm', '-3', 'reverse');
  const effects = [
    request('high-pass', { frequencyHz: 120 }),
    request('normalize', { peakDb: -3 }),
    request('reverse'),
  ];
  const file = await opened(from);
  await saveFile(file, ours, { effects, dither: false, overwrite: false }, unwatched).finally(file.close);
  expect(largestDifference(decodeWithFfmpeg(ours), decodeWithFfmpeg(theirs))).toBeLessThan(1e-6);
});

test.each([
  [['normalize', 'high-pass', 'fade-in', 'gain', 'low-pass'], 0],
  [['reverse', 'fade-out', 'normalize', 'remove-dc', 'reverse'], 0],
  [['high-pass', 'normalize'], 1],
  [['high-pass', 'gain', 'reverse', 'normalize'], 1],
  [['high-pass', 'remove-dc', 'hum-notch', 'reverse'], 2],
])('%j spills %i times: only where a step reads again what a filter made', async (ids, count) => {
  const effects = ids.map((id) => request(id, SETTINGS[id]?.[0]));
  expect((await run(MATERIAL, effects, { channels: 3 })).spillCount).toBe(count);
});

test('a delayed effect comes out in line, hears the audio around it, and leaves other channels alone', async () => {
  const left = [7, 0, 0, 14, 0, 0, 0, 0, 0, 21];
  const samples = left.flatMap((value, frame) => [value, frame]);
  const { outputs } = await run(samples, [request('smooth', {}, [0])], {
    channels: 2,
    range: { start: 2, end: 8 },
    blockSizes: [1, 2, 99],
  });
  const smoothed = [7, 0, 3, 3, 2, 2, 5, 3, 0, 21];
  expect(outputs).toEqual(Array(3).fill(smoothed.flatMap((value, frame) => [value, frame])));
});

test('context beyond the end of the file is silence, and survives a spill', async () => {
  const effects = [request('double-speed'), request('advance')];
  const { output, spillCount } = await run([1, 2, 3, 4, 5, 6, 7, 8], effects, { range: { start: 1, end: 7 } });
  expect([output, spillCount]).toEqual([[1, 6, 8, 0, 8], 1]);
});

test('a chain reads as much around its range as its most demanding effect, within the file', () => {
  const effects = ['gain', 'advance', 'smooth'].map((id) => request(id));
  expect(rangeWithContext({ start: 2, end: 10 }, effects, { sampleRate: RATE, frameCount: 20 })).toEqual({
    start: 0,
    end: 13,
  });
});

test('markers in a written file follow a conversion, a cut and a stretch', async () => {
  const samples = Array.from({ length: 3 * RATE }, (_, at) => (Math.floor(at / RATE) === 1 ? 0 : Math.cos(at / 9) / 2));
  const after = [markerChunks([4000, 12_000, 20_000].map((start) => ({ start, label: `${start}` })))];
  const file = await opened(temporaryFile(buildWav({ float: true, sampleRate: RATE, samples, after })));
  const to = join(temporaryFolder(), 'out.wav');
  const effects = [request('shorten-silences', { minSilenceSeconds: 0.5, keepSeconds: 0 }), request('double-speed')];
  const options = { effects, sampleRate: 2 * RATE, dither: false, overwrite: false };
  await saveFile(file, to, options, unwatched).finally(file.close);
  // The resampler rings for a few frames at each edge of the pause.
  const near = (frames) => expect.toSatisfy((value) => Math.abs(value - frames) < 100);
  expect([decodeWithFfmpeg(to).length, probe(to).chapters]).toEqual([
    near(16_000),
    [
      { start: 4000, title: '4000' },
      { start: near(12_000), title: '20000' },
    ],
  ]);
});

test('gains and cuts need no rendering, and anything else does', async () => {
  const unrendered = async (...effects) => (await run(MATERIAL, effects, { channels: 3 })).planned.unrendered;
  const shorten = request('shorten-silences', SETTINGS['shorten-silences'][0]);
  expect(await unrendered(request('invert', {}, [1]), shorten, request('invert'))).toEqual({ gain: [-1, 1, -1] });
  expect(await unrendered(shorten)).toEqual({ gain: null });
  expect(await unrendered(request('invert'), request('fade-in'))).toBeNull();
});

test('a mistake in the last effect is found before the first is measured', async () => {
  const task = { progress: () => expect.fail('It measured') };
  const effects = [request('normalize'), request('gain', { gainDb: 999 })];
  await expect(run(MATERIAL, effects, { task })).rejects.toThrow('Gain must be');
});

test('progress only rises, and cancelling after a spill leaves the original', async () => {
  const bytes = buildWav({ samples: noise(1_500_000, 1, 9000).map(Math.round) });
  const path = temporaryFile(bytes);
  const file = await opened(path);
  onTestFinished(file.close);
  const seen = [];
  const progress = (fraction) => {
    if (seen.push(fraction) && fraction > 0.8) throw new Cancelled();
  };
  const options = { effects: [request('high-pass'), request('normalize')], dither: true, overwrite: true };
  await expect(saveFile(file, path, options, { progress })).rejects.toBeInstanceOf(Cancelled);
  expect([seen, readFileSync(path).equals(bytes)]).toEqual([seen.toSorted((a, b) => a - b), true]);
});

test('a warning of peaks above full scale stands unless a later effect sets a ceiling', async () => {
  const tooLoud = request('normalize-rms', { rmsDb: -1 });
  const notesOf = async (...effects) => (await run(MATERIAL, effects, { channels: 3 })).planned.notes;
  expect(await notesOf(tooLoud, request('invert'), request('limit'))).toEqual([]);
  expect(await notesOf(request('limit'), tooLoud)).toEqual([expect.stringContaining('pass full scale')]);
});
