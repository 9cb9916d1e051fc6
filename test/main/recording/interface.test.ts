// The main process's side of the native input.
import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { decodeWithFfmpeg, probe } from '../../support/tools';
import { createRig, RATE } from './rig';

const frames = (count, frame) =>
  Float32Array.from({ length: count * frame.length }, (_, at) => frame[at % frame.length]);

test.each([
  ['s16', 2 ** -15, 'pcm_s16le'],
  ['s24', 2 ** -15, 'pcm_s24le'],
  ['s32', 2 ** -23, 'pcm_s24le'],
  ['s32', 2 ** -31, 'pcm_s32le'],
  ['s32', 0, 'pcm_s32le'],
  ['f32', 2 ** -23, 'pcm_s24le'],
  ['f32', 2 ** -30, 'pcm_f32le'],
  ['f32', 2, 'pcm_f32le'],
  ['s16', 2 ** -20, 'pcm_f32le'],
])('a source in %s whose samples are %d is recorded as %s', async (encoding, sample, codec) => {
  const rig = createRig({ format: { encoding } });
  await rig.recorder.start({});
  rig.send(frames(4800, [sample, -sample]));
  const path = await rig.stop();
  expect(probe(path).codec).toBe(codec);
  expect([...decodeWithFfmpeg(path).subarray(0, 1)]).toEqual([sample]);
});

test('a source that gains bits during a take gets a warning', async () => {
  const rig = createRig({ format: { encoding: 'f32' } });
  await rig.recorder.start({});
  rig.send(frames(4800, [0.5, 0.25]));
  rig.send(frames(4800, [0.1, 0.25]));
  expect(rig.seen.take.warnings).toEqual([expect.stringContaining('more than the 24 bits of this take')]);
});

test.each([
  [
    [4, 2],
    [0.5, 0.25],
  ],
  [[3, 9], [0.375]],
  [[9], [0.125, 0.25]],
  ['mono', [0.1875]],
  ['all', [0.125, 0.25, 0.375, 0.5]],
])('of four inputs, %j keeps %j', async (inputChannels, kept) => {
  const rig = createRig({ settings: { inputChannels }, format: { encoding: 's24', channelCount: 4 } });
  await rig.recorder.start({});
  rig.send(frames(100, [0.125, 0.25, 0.375, 0.5]));
  expect([...decodeWithFfmpeg(await rig.stop())]).toEqual([...frames(100, kept)]);
  expect(rig.seen.notices).toHaveLength(String(inputChannels).includes('9') ? 1 : 0);
});

test('the names of one device are not given to another', async () => {
  const inputNames = [
    { device: 'Other', names: ['Wrong', 'Wrong'] },
    { device: 'Desk', names: ['', 'data'] },
  ];
  const rig = createRig({ settings: { inputNames }, format: { encoding: 's24', deviceName: 'Desk' } });
  await rig.recorder.start({});
  rig.send(frames(100, [0.5, 0.5]));
  const path = await rig.stop();
  expect([...readFileSync(path, 'latin1').matchAll(/<NAME>(.*?)</g)].map(([, name]) => name)).toEqual(['', 'data']);
  expect(probe(path).frameCount).toBe(100);
});

test('a sound starts a take only on an input that is recorded', async () => {
  const rig = createRig({
    settings: { inputChannels: [3], startOnSound: true },
    format: { encoding: 's24', channelCount: 4 },
  });
  await rig.recorder.start({});
  rig.send(frames(RATE, [0.5, 0.5, 0, 0.5]));
  expect(rig.seen.take.phase).toBe('waiting');
  rig.send(frames(RATE, [0, 0, 0.5, 0]));
  expect(probe(await rig.stop()).frameCount).toBe(1.5 * RATE);
});

test('an input that says it has gone ends the take', async () => {
  const rig = createRig({ format: { encoding: 's24' } });
  await rig.recorder.start({});
  rig.send(frames(100, [0.5, 0.5]));
  rig.port.receive({ type: 'ended' });
  await vi.waitUntil(() => !rig.recorder.isRecording, 30_000);
  expect(rig.seen.notices).toEqual([{ kind: 'warning', text: expect.stringContaining('was disconnected') }]);
});

test.each([
  [[0.5, 0], 0],
  [[0.001, 0.2], 1],
  [[0.5, 0.01], undefined],
  [[0.001, 0], undefined],
  [[0.002, 0.01], undefined],
])('a take with peaks of %j is offered as mono from channel %s', async (peaks, channel) => {
  const rig = createRig({ format: { encoding: 'f32' } });
  await rig.recorder.start({});
  rig.send(frames(100, peaks));
  await rig.stop();
  expect(rig.seen.oneSided?.channel).toBe(channel);
});
