import { expect, test } from 'vitest';
import { readCounter } from '../../support/counter';
import { decodeWithFfmpeg, decodeWithSndfile, probe } from '../../support/tools';
import { capturedCounter, createRig, RATE, spansOf } from './rig';

const SILENCE = new Float32Array(2 * 1920);
const DEEP = Float32Array.from({ length: 4000 }, (_, index) => (index * 4001 - 8_000_000) / 2 ** 23);
const joined = (...parts) => Float64Array.from(parts.flatMap((part) => [...part]));

test.each([
  ['auto', 'pcm_s16le'],
  ['s24', 'pcm_s24le'],
  ['f32', 'pcm_f32le'],
])('every value of a 16-bit device is kept exactly at depth %s', async (takeDepth, codec) => {
  const rig = createRig({ settings: { takeDepth } });
  await rig.recorder.start({});
  rig.count(1.5);
  const path = await rig.stop();
  expect(probe(path)).toMatchObject({ codec, sampleRate: RATE, channelCount: 2 });
  expect(spansOf(readCounter(path))).toEqual([[0, 72000]]);
  expect(spansOf(readCounter(path, 'sox'))).toEqual([[0, 72000]]);
  expect(rig.seen).toMatchObject({ notices: [], errors: [], busy: [true, false], take: null });
  expect(rig.journals()).toEqual([]);
});

test('a device that claims 16 bits and delivers more gets a 24-bit take of its own samples', async () => {
  const rig = createRig();
  rig.send(DEEP);
  await rig.recorder.start({});
  rig.send(DEEP);
  const path = await rig.stop();
  expect(rig.seen.status.encoding).toBe('f32');
  expect(probe(path).codec).toBe('pcm_s24le');
  expect(decodeWithSndfile(path)).toEqual(joined(DEEP));
});

test.each([
  ['silent', SILENCE],
  ['clipped', SILENCE.map((_, index) => (index % 4 < 2 ? 1 : -1))],
  // macOS gives a 16-bit microphone as float, on the scale of a WAV file. Its noise is within rounding of Chromium's scale.
  ['only faint noise', SILENCE.map((_, index) => ((index % 7) - 3) / 32768)],
])('a float input that claims 16 bits, and is %s at first, gets a 24-bit take', async (_, start) => {
  const rig = createRig();
  rig.send(start);
  await rig.recorder.start({});
  rig.send(start);
  rig.send(DEEP);
  const path = await rig.stop();
  expect(probe(path).codec).toBe('pcm_s24le');
  expect(decodeWithSndfile(path).slice(start.length)).toEqual(joined(DEEP));
});

test('float audio far below one 16-bit step is not taken for silence', async () => {
  const rig = createRig({ settings: { takeDepth: 'f32' } });
  const faint = DEEP.map((sample) => sample * 2 ** -26);
  await rig.recorder.start({});
  rig.send(faint);
  expect(decodeWithFfmpeg(await rig.stop())).toEqual(joined(faint));
});

test('a 16-bit input that is silent at first is kept exactly in 24 bits, and its next take is 16-bit', async () => {
  const rig = createRig();
  rig.send(SILENCE);
  expect(rig.seen.status.encoding).toBe(null);
  const codecs = [];
  for (let take = 0; take < 2; take++) {
    await rig.recorder.start({});
    rig.send(SILENCE);
    rig.send(capturedCounter(0, 70_000));
    const path = await rig.stop();
    expect(spansOf(readCounter(path).slice(1920))).toEqual([[0, 70_000]]);
    codecs.push(probe(path).codec);
  }
  expect([codecs, rig.seen.status.encoding]).toEqual([['pcm_s24le', 'pcm_s16le'], 's16']);
});

test('a 16-bit take says so if its input gains depth', async () => {
  const rig = createRig();
  await rig.recorder.start({});
  rig.count(0.1);
  expect(rig.seen.take).toMatchObject({ encoding: 's16', warnings: [] });
  rig.send(DEEP);
  expect(rig.seen.take.warnings).toEqual([expect.stringContaining('more than the 16 bits of this take')]);
});
