import { readFileSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { samplesIn } from '../../../support/recording-workspace';
import { eventually, launch, range } from '../../../support/scripted-workspace';
import { largestDifference, noise } from '../../../support/signals';
import { decodeWithFfmpeg, sox } from '../../../support/tools';
import { buildWav, chunksOf } from '../../../support/wav-builder';

const DOUBLE = { gainDb: 20 * Math.log10(2) };
const HALVE = { gainDb: -DOUBLE.gainDb };
const dataOf = (path) => chunksOf(readFileSync(path)).find(({ id }) => id === 'data').body;
const scratchOf = (app) => app.unsaved().filter((name) => !name.endsWith('.journal'));

async function relaunch(app) {
  await app.workspace.dispose();
  const next = await launch(app.root);
  await next.workspace.restore();
  return next;
}

test('gain and invert on ten hours use no scratch, and reach the last frame', async () => {
  const app = await launch();
  const frameCount = 10 * 3600 * 16_000;
  const header = buildWav({ channels: 2, sampleRate: 16_000 });
  header.writeUInt32LE(header.length - 8 + 4 * frameCount, 4);
  header.writeUInt32LE(4 * frameCount, header.length - 4);
  const path = app.write('long.wav', header);
  truncateSync(path, header.length + 4 * frameCount - 4);
  writeFileSync(path, Buffer.from(Int16Array.of(100, 7).buffer), { flag: 'a' });
  const id = await app.workspace.open(path);
  await app.effect(id, 'gain', DOUBLE, range(0), [0]);
  await app.effect(id, 'invert');
  const last = await app.call('getSamples', {
    id,
    start: frameCount - 1,
    frameCount: 1,
    firstChannel: 0,
    channelCount: 2,
  });
  expect([Array.from(last, (value) => value * 32768), scratchOf(app)]).toEqual([[-200, -7], []]);
});

test.each([
  ['gain', { gainDb: -7.3 }, ['vol', '-7.3dB']],
  ['invert', {}, ['vol', '-1']],
  ['normalize', { peakDb: -3 }, ['norm', '-3']],
])('%s uses no scratch, and saves what SoX gives, to within a step', async (effectId, settings, soxEffect) => {
  const app = await launch();
  app.preferences.dither = false;
  const samples = noise(40_000, 2, 2 ** 21).map(Math.round);
  const { id, path } = await app.open(buildWav({ bits: 24, channels: 2, samples }));
  sox('-D', path, app.pathOf('sox.wav'), ...soxEffect);
  await app.effect(id, effectId, settings);
  expect(scratchOf(app)).toEqual([]);
  await app.call('save', { id });
  expect(largestDifference(decodeWithFfmpeg(path), decodeWithFfmpeg(app.pathOf('sox.wav')))).toBeLessThanOrEqual(
    2 ** -23,
  );
});

test('five gains on overlapping ranges and single channels multiply, with no scratch', async () => {
  const app = await launch();
  const { id, path } = await app.open(buildWav({ channels: 2, samples: Array(8).fill(100) }));
  await app.effect(id, 'gain', DOUBLE, range(0, 3), [0]);
  await app.effect(id, 'gain', DOUBLE, range(1, 4), [0]);
  await app.effect(id, 'gain', HALVE, range(2, 4), [1]);
  await app.effect(id, 'invert', {}, range(1, 3), [1]);
  await app.effect(id, 'gain', HALVE, range(3, 4), [0]);
  const expected = [200, 100, 400, -100, 400, -50, 100, 50];
  expect([await app.samples(id), scratchOf(app)]).toEqual([expected, []]);
  await app.call('save', { id });
  expect(samplesIn(path)).toEqual(expected);
});

test('a gain is dithered in a save, unless dither is off', async () => {
  const app = await launch();
  const { id, path } = await app.open(buildWav({ samples: Array(20_000).fill(1) }));
  await app.effect(id, 'gain', { gainDb: 20 * Math.log10(0.25) });
  await app.call('save', { id });
  const dithered = samplesIn(path);
  expect(new Set(dithered)).toEqual(new Set([-1, 0, 1]));
  expect(dithered.reduce((sum, value) => sum + value) / dithered.length).toBeCloseTo(0.25, 1);
  app.preferences.dither = false;
  app.willAnswer(app.pathOf('plain.wav'));
  await app.call('saveAs', { id });
  expect(new Set(samplesIn(app.pathOf('plain.wav')))).toEqual(new Set([0]));
});

test('gains that cancel out give back every byte, even of 64-bit audio', async () => {
  const app = await launch();
  const data = Buffer.from(noise(400).buffer);
  const { id, path } = await app.open(buildWav({ bits: 64, data }));
  for (const gainDb of [5.1, -2, -3.1]) await app.effect(id, 'gain', { gainDb });
  for (let count = 0; count < 2; count++) await app.effect(id, 'invert');
  await app.call('save', { id });
  expect(dataOf(path)).toEqual(data);
});

test('a channel that neither a gain nor a rendered effect touched keeps its bytes, after a crash too', async () => {
  const app = await launch();
  const data = Buffer.from(noise(2 * 3 * 100).buffer);
  const { id, path } = await app.open(buildWav({ bits: 64, channels: 3, data }));
  await app.effect(id, 'gain', HALVE, range(0), [0]);
  await app.effect(id, 'reverse', {}, range(0), [1]);
  await app.effect(id, 'gain', HALVE, range(0), [1]);
  const next = await relaunch(app);
  await next.call('save', { id: [...next.views.keys()][0] });
  const channelOf = (bytes, channel) => bytes.filter((_, at) => Math.floor(at / 8) % 3 === channel);
  expect(channelOf(dataOf(path), 2)).toEqual(channelOf(data, 2));
  expect(Number(dataOf(path).readBigInt64LE(0)) / Number(data.readBigInt64LE(0))).toBeCloseTo(0.5, 9);
});

test.each([24, 32])('normalising %i-bit audio to 0 dBFS after another gain never clips', async (bits) => {
  const app = await launch();
  const { id } = await app.open(buildWav({ bits, samples: [1_234_567, -99] }));
  for (let step = 1; step <= 30; step++) {
    await app.effect(id, 'gain', { gainDb: -step / 7 });
    await app.effect(id, 'normalize', { peakDb: 0 });
    await app.call('save', { id });
    await app.call('goToHistory', { id, index: 0 });
  }
  expect(app.questions).toEqual([]);
});

test('a gain past the range of a float reads as silence, and undo brings the sound back', async () => {
  const app = await launch();
  const { id } = await app.open(buildWav({ samples: [16_384, 0] }));
  for (let count = 0; count < 9; count++) await app.effect(id, 'gain', { gainDb: 96 });
  expect(await app.samples(id)).toEqual([0, 0]);
  await app.call('goToHistory', { id, index: 0 });
  expect(await app.samples(id)).toEqual([16_384, 0]);
});

test('the waveform is scaled by each channel’s gain, and turned over by a negative one', async () => {
  const app = await launch();
  const samples = Array.from({ length: 20_000 }, (_, at) => (at % 4 < 2 ? 4000 : -1000));
  const { id } = await app.open(buildWav({ channels: 2, samples }));
  await app.effect(id, 'gain', DOUBLE, range(5000, 10_000), [1]);
  await app.effect(id, 'invert', {}, range(5000, 10_000), [1]);
  const request = {
    id,
    firstColumn: 0,
    columnCount: 2,
    framesPerColumn: 5000,
    firstChannel: 1,
    channelCount: 1,
    urgent: true,
  };
  await eventually(async () => (await app.call('getPeaks', request)).exact).toBe(true);
  const { min, max, rms } = await app.call('getPeaks', request);
  const level = Math.sqrt((4000 ** 2 + 1000 ** 2) / 2);
  const steps = [...min, ...max, ...rms].map((value) => value * 32768);
  expect(largestDifference(steps, [-1000, -8000, 4000, 2000, level, 2 * level])).toBeLessThan(0.01);
});

test('a gain goes with its audio into another tab, and both come back after a crash', async () => {
  const app = await launch();
  const { id } = await app.open(buildWav({ samples: [10, 20, 30] }));
  await app.effect(id, 'gain', DOUBLE, range(1, 3));
  await app.call('copy', { id, selection: range(0, 2) });
  await app.call('pasteAsNew', {});
  const next = await relaunch(app);
  const restored = await Promise.all(
    [...next.views.values()].map(async (view) => [view.name, await next.samples(view.id)]),
  );
  expect(Object.fromEntries(restored)).toEqual({ 'take.wav': [10, 40, 60], Untitled: [10, 40] });
});

describe('when another program overwrites the first file after a gain and Save As,', () => {
  async function overwritten() {
    const app = await launch();
    const { id, path } = await app.open(buildWav({ samples: [10, 20] }));
    await app.effect(id, 'gain', HALVE);
    app.willAnswer(app.pathOf('saved.wav'));
    await app.call('saveAs', { id });
    await app.effect(id, 'invert', {}, range(1, 2));
    writeFileSync(path, buildWav({ samples: [9] }));
    utimesSync(path, 1, 1);
    await app.workspace.checkDisk();
    return { app, id };
  }

  test('the saved file supplies the audio, with the gains made since', async () => {
    const { app, id } = await overwritten();
    await app.effect(id, 'gain', DOUBLE, range(0, 1));
    await app.call('save', { id });
    expect(samplesIn(app.pathOf('saved.wav'))).toEqual([10, -10]);
  });

  test('the saved gain cannot be undone, since that would only amplify rounded audio', async () => {
    const { app, id } = await overwritten();
    await app.undo(id);
    expect(await app.samples(id)).toEqual([5, 10]);
    await expect(app.undo(id)).rejects.toThrow('another program has overwritten');
  });
});
