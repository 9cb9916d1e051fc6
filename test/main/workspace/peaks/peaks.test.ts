import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PeakPyramid } from '../../../../src-main/analysis/peak-pyramid';
import { storePeaks } from '../../../../src-main/workspace/peaks/peak-cache';
import { eventually, launch, range, type Launched } from '../../../support/scripted-workspace';
import { noise } from '../../../support/signals';
import { temporaryFolder } from '../../../support/temporary';
import { buildWav } from '../../../support/wav-builder';

async function draw(app: Launched, id: string, framesPerColumn: number, columnCount: number, firstColumn = 0) {
  const request = { id, firstColumn, columnCount, framesPerColumn, firstChannel: 0, channelCount: 1, urgent: true };
  const { max, exact } = await app.call('getPeaks', request);
  return { exact, max: Array.from(max, (value) => value * 32768) };
}

async function drawExactly(...request: Parameters<typeof draw>) {
  await eventually(async () => (await draw(...request)).exact).toBe(true);
  return (await draw(...request)).max;
}

test('columns over edited audio hold their own frames, and at most a bucket more', async () => {
  const app = await launch();
  const { id } = await app.open(buildWav({ samples: noise(30_000, 5, 30_000).map(Math.round) }));
  await app.edit(id, { kind: 'cut' }, range(1000, 4321));
  await app.edit(id, { kind: 'paste' }, range(9999));
  await app.edit(id, { kind: 'silence' }, range(20_000, 22_000));
  await app.effect(id, 'gain', { gainDb: -20 }, range(5000, 7777));
  const samples = await app.samples(id);
  const highest = (start: number, end: number) =>
    start < 30_000 ? Math.max(...samples.slice(Math.max(0, start), end)) : 0;

  for (const [width, first] of [
    [0.5, 1990],
    [1, 990],
    [7.3, 4080],
    [63.9, 0],
    [64, 3],
    [333.3, 0],
    [40_000, 0],
  ]) {
    const slack = width < 64 ? 0 : 64;
    for (const [index, max] of (await drawExactly(app, id, width, 100, first)).entries()) {
      const start = Math.floor((first + index) * width);
      const end = Math.max(start + 1, Math.floor((first + index + 1) * width));
      expect(max).toBeGreaterThanOrEqual(highest(start, end));
      expect(max).toBeLessThanOrEqual(start < 30_000 ? highest(start - slack, end + slack) : 0);
    }
  }
});

test('a click that is cut out leaves the screen', async () => {
  const app = await launch();
  const { id } = await app.open(
    buildWav({ samples: Array.from({ length: 4000 }, (_, at) => (at === 1030 ? 30_000 : 1)) }),
  );
  await app.edit(id, { kind: 'delete' }, range(1029, 1032));
  expect(await drawExactly(app, id, 1000, 4)).toEqual([1, 1, 1, 1]);
});

test('long audio becomes exact, and the next opening reads the cache unless that or the file has changed', async () => {
  const samples = new Int16Array(9_000_000).fill(100);
  samples[8_000_001] = 30_000;
  const expected = [100, 100, 30_000];
  const app = await launch();
  const { id, path } = await app.open(buildWav({ data: new Uint8Array(samples.buffer) }));
  const { peaksRevision } = app.view(id);
  const first = await draw(app, id, 3_000_000, 3);
  expect(await drawExactly(app, id, 3_000_000, 3)).toEqual(expected);
  if (!first.exact) await eventually(() => app.view(id).peaksRevision).toBeGreaterThan(peaksRevision);
  const cache = join(app.root, 'cache/peaks');
  await eventually(() => readdirSync(cache)).toEqual([expect.stringMatching(/peaks$/)]);
  await app.workspace.dispose();

  const cached = join(cache, readdirSync(cache)[0]);
  const shape = { sampleRate: 48_000, channelCount: 1, frameCount: samples.length };
  const flat = new PeakPyramid(shape);
  for (let tile = 0; tile < flat.tileCount; tile++) flat.putTile(tile, new Float32Array(0));
  const next = await launch(app.root);
  async function reopened() {
    const id = await next.workspace.open(path);
    const max = await drawExactly(next, id, 3_000_000, 3);
    await next.call('closeDocument', { id });
    return max;
  }
  writeFileSync(cached, Buffer.concat(flat.toParts()));
  expect(await reopened()).toEqual([0, 0, 0]);
  writeFileSync(cached, readFileSync(cached).fill(1, 100, 200));
  expect(await reopened()).toEqual(expected);
  writeFileSync(cached, Buffer.concat(flat.toParts()));
  utimesSync(path, 1, 1);
  expect(await reopened()).toEqual(expected);
});

test('the cache drops what was used longest ago to stay under its cap', async () => {
  const folder = join(temporaryFolder(), 'peaks');
  mkdirSync(folder);
  for (const [age, name] of ['oldest', 'older'].entries()) {
    writeFileSync(join(folder, name), Buffer.alloc(6000));
    utimesSync(join(folder, name), age + 1, age + 1);
  }
  const { shape, buffer } = new PeakPyramid({ sampleRate: 8000, channelCount: 1, frameCount: 100 });
  await storePeaks({ path: join(folder, 'new'), shape, buffer, maxBytes: 10_000 });
  expect(readdirSync(folder).sort()).toEqual(['new', 'older']);
});

test('the other views follow the edited audio', async () => {
  const app = await launch();
  const samples = Array.from({ length: 4000 }, (_, at) => [at, at === 1500 ? 32_767 : 1]).flat();
  const { id } = await app.open(
    buildWav({ channels: 2, samples: samples.map((value, at) => (at % 2 ? value : value - 1000)) }),
  );
  await app.edit(id, { kind: 'delete' }, range(0, 500));
  const right = await app.call('getSamples', { id, start: 999, frameCount: 2, firstChannel: 1, channelCount: 1 });
  expect([...right]).toEqual([1 / 32_768, 32_767 / 32_768]);
  expect(await app.call('findClipping', { id, from: 0 })).toEqual(range(1000, 1001));
  expect(await app.call('findClipping', { id, from: 9000 })).toBeNull();
  expect(await app.call('snapToZeroCrossings', { id, selection: range(490) })).toEqual(range(500));
  const view = { firstColumn: 0, columnCount: 5, framesPerColumn: 1000, firstChannel: 0, channelCount: 2 };
  const axis = { scale: 'linear', lowHz: 0, highHz: 24_000 };
  const { shades } = await app.call('getSpectrogram', { id, ...view, ...axis, rowCount: 8, windowFrames: null });
  expect([shades.length, shades[2 * 16 + 7] > 0, shades[4 * 16 + 7]]).toEqual([80, true, 0]);
});
