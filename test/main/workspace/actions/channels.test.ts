import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ixmlChunk, bodyOf, trackList } from '../../../support/metadata-chunks';
import { launch, range } from '../../../support/scripted-workspace';
import { decodeWithFfmpeg, probe } from '../../../support/tools';
import { buildWav, integers, markerChunks } from '../../../support/wav-builder';
import { randomBytes } from '../../../support/wav-signals';

/** Left is 1 to 6, and right is 10 to 60. */
const STEREO = buildWav({
  channels: 2,
  samples: [1, 2, 3, 4, 5, 6].flatMap((value) => [value, 10 * value]),
  after: [markerChunks([{ id: 1, start: 4 }])],
});

async function sides(app, id) {
  const samples = await app.samples(id);
  return [0, 1].map((side) => samples.filter((_, at) => at % 2 === side).join(' '));
}

test.each([
  ['silence', [1], range(1, 3), ['1 2 3 4 5 6', '10 0 0 40 50 60']],
  ['delete', [0], range(1, 3), ['1 0 0 4 5 6', '10 20 30 40 50 60']],
  ['cut', [0], range(1, 3), ['1 0 0 4 5 6', '10 20 30 40 50 60']],
  ['pasteOver', null, range(3), ['1 2 3 1 2 6', '10 20 30 10 20 60']],
  ['pasteOver', null, range(3, 4), ['1 2 3 1 5 6', '10 20 30 10 50 60']],
  ['pasteOver', null, range(5), ['1 2 3 4 5 1 2', '10 20 30 40 50 10 20']],
  ['pasteMix', null, range(3), ['1 2 3 5 7 6', '10 20 30 50 70 60']],
  ['pasteMix', null, range(5), ['1 2 3 4 5 7 2', '10 20 30 40 50 70 20']],
  ['fillWithRoomTone', null, range(1, 6), ['1 1 2 1 2 1', '10 10 20 10 20 10']],
])('%s in channels %j at %j moves no marker, and is one step', async (kind, channels, selection, expected) => {
  const app = await launch();
  const { id } = await app.open(STEREO);
  await app.call('copy', { id, selection: range(0, 2) });
  await app.edit(id, { kind, channels }, selection);
  expect(await sides(app, id)).toEqual(expected);
  expect(await app.call('getMarkers', { id })).toMatchObject([{ start: 4 }]);
  expect(app.view(id).historyLength).toBe(1);
  await app.undo(id);
  expect(await sides(app, id)).toEqual(['1 2 3 4 5 6', '10 20 30 40 50 60']);
});

test.each([
  ['pasteOver', [1], range(3), ['1 2 3 4 5 6', '10 20 30 1 2 60']],
  ['paste', [1], range(5), ['1 2 3 4 5 6 0', '10 20 30 40 50 1 2']],
  ['pasteOver', [0], range(3), ['1 2 3 1 2 6', '10 20 30 40 50 60']],
  ['pasteMix', [1], range(3), ['1 2 3 4 5 6', '10 20 30 41 52 60']],
  ['fillWithRoomTone', [1], range(1, 6), ['1 2 3 4 5 6', '10 1 2 1 2 1']],
  ['paste', null, range(6), ['1 2 3 4 5 6 1 2', '10 20 30 40 50 60 1 2']],
])('the left channel is copied, and %s puts it in channels %j', async (kind, channels, selection, expected) => {
  const app = await launch();
  const { id } = await app.open(STEREO);
  await app.call('copy', { id, selection: range(0, 2), channels: [0] });
  await app.edit(id, { kind, channels }, selection);
  expect(await sides(app, id)).toEqual(expected);
  await app.workspace.checkDisk();
  await expect.poll(() => app.unsaved().filter((name) => name.endsWith('.wav')).length).toBe(1);
});

/** Random bytes include NaN in float, and the negative zero of mu-law, which no decoding would bring back. */
test.each([
  ['24-bit', { bits: 24 }, 3],
  ['32-bit', { bits: 32 }, 4],
  ['float', { float: true }, 4],
  ['mu-law', { bits: 8, tag: 7 }, 1],
])('in a %s file, the channels that are not selected keep every bit', async (_, format, sampleBytes) => {
  const app = await launch();
  const data = randomBytes(3 * sampleBytes * 4000);
  const { id, path } = await app.open(buildWav({ ...format, channels: 3, data }));
  const channels = [1];
  await app.edit(id, { kind: 'silence', channels }, range(0, 4000));
  const other = await app.open(buildWav({ sampleRate: 44_100, samples: Array(500).fill(1000) }), 'other.wav');
  await app.call('copy', { id: other.id, selection: range(0, 500) });
  await app.edit(id, { kind: 'pasteOver', channels }, range(100));
  await app.edit(id, { kind: 'pasteMix', channels }, range(300));
  await app.edit(id, { kind: 'fillWithRoomTone', channels }, range(1000, 3000));
  await app.effect(id, 'heal', {}, range(500, 1500), channels);
  await app.call('save', { id });
  const without = (bytes) => bytes.filter((_, at) => Math.floor(at / sampleBytes) % 3 !== 1);
  const saved = bodyOf(readFileSync(path), 'data');
  expect(without(saved).equals(without(data))).toBe(true);
  expect(decodeWithFfmpeg(path)[3 * 2000 + 1]).toBeCloseTo(1000 / 32_768, 2);
  expect(Object.is(decodeWithFfmpeg(path)[3 * 3500 + 1], 0)).toBe(true);
});

test('one track of a polyphonic file becomes a file of its own, with its name and every bit, even after a crash', async () => {
  const app = await launch();
  const samples = Array.from({ length: 400 }, (_, at) => at * 20_011 - 4_000_000);
  const wav = buildWav({ bits: 24, channels: 4, samples, after: [ixmlChunk(trackList('Mix', 'Boom', 'Anna', 'Ben'))] });
  const { id } = await app.open(wav);
  const boom = integers(
    3,
    samples.filter((_, at) => at % 4 === 1),
  );

  app.willAnswer(app.pathOf('exported.wav'));
  await app.call('exportAudio', {
    id,
    selection: range(0),
    channels: [1],
    options: { format: 'wav', bitrateKbps: 192 },
  });
  expect(app.suggestions).toEqual([app.pathOf('take-Boom.wav')]);
  expect(bodyOf(readFileSync(app.pathOf('exported.wav')), 'data')).toEqual(boom);

  await app.call('copy', { id, selection: range(0, 100), channels: [1] });
  await app.call('pasteAsNew', {});
  await app.workspace.dispose();
  const next = await launch(app.root);
  await next.workspace.restore();
  const [view] = next.views.values();
  expect(view).toMatchObject({ name: 'Untitled', channelNames: ['Boom'], frameCount: 100 });
  next.willAnswer(next.pathOf('pasted.wav'));
  await next.call('save', { id: view.id });
  expect(probe(next.pathOf('pasted.wav'))).toMatchObject({ codec: 'pcm_s24le', channelCount: 1 });
  expect(bodyOf(readFileSync(next.pathOf('pasted.wav')), 'data')).toEqual(boom);
});

test('with crossfades on, room tone has no step where it repeats, and still has the exact length', async () => {
  const app = await launch();
  app.preferences.crossfadeMs = 5;
  const { id } = await app.open(
    buildWav({ samples: Array.from({ length: 9000 }, (_, at) => (at < 1000 ? at * 10 : 0)) }),
  );
  await app.call('copy', { id, selection: range(0, 1000) });
  await app.edit(id, { kind: 'fillWithRoomTone' }, range(2000, 8001));
  const samples = await app.samples(id);
  const filled = samples.slice(2000, 8001);
  expect([samples.length, samples[8001], filled.at(-1) > 0]).toEqual([9000, 0, true]);
  expect(Math.max(...filled.slice(1).map((sample, at) => Math.abs(sample - filled[at])))).toBeLessThan(60);
});

test('ten hours are filled with room tone without rendering any', async () => {
  const app = await launch();
  const { id } = await app.open(buildWav({ samples: Array.from({ length: 48_001 }, (_, at) => at % 1000) }));
  await app.call('copy', { id, selection: range(0, 48_001) });
  await app.edit(id, { kind: 'insertSilence', frameCount: 1_728_000_000 });
  await app.edit(id, { kind: 'fillWithRoomTone' }, range(0, 1_728_000_000));
  const [sample] = await app.call('getSamples', {
    id,
    start: 48_001 * 35_000 + 7,
    frameCount: 1,
    firstChannel: 0,
    channelCount: 1,
  });
  expect([sample * 32_768, app.view(id).frameCount]).toEqual([7, 1_728_048_001]);
  expect(app.unsaved().filter((name) => name.endsWith('.wav'))).toEqual([]);
});

test('a channel that is not there is refused', async () => {
  const app = await launch();
  const { id } = await app.open(STEREO);
  await expect(app.edit(id, { kind: 'silence', channels: [2] }, range(0, 2))).rejects.toThrow('There is no channel 3');
});
