import { basename } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { readCounter } from '../../support/counter';
import { probe } from '../../support/tools';
import { createRig, RATE, spansOf } from './rig';

afterEach(() => vi.unstubAllEnvs());

const spansIn = (rig) => rig.takes().map((path) => spansOf(readCounter(path)));
const stampsIn = (rig) => rig.takes().map((path) => Number(probe(path).tags.time_reference));
const markersIn = (rig) => rig.takes().map((path) => probe(path).chapters);

async function started(settings, at = '2026-03-09T10:00:00.250') {
  const rig = createRig({ settings: { takeNamePattern: '{n} {time}', ...settings } });
  rig.originMs = new Date(at).getTime();
  await rig.recorder.start({});
  return rig;
}

test('files of a set length rejoin exactly, with their own timestamps and markers', async () => {
  const rig = await started({ newFile: 'minutes', newFileMinutes: 0.0505 });
  const length = 3.03 * RATE;
  rig.count(1);
  rig.recorder.mark();
  rig.count(3);
  rig.recorder.nameMarker(rig.recorder.mark(), 'Door');
  expect(() => rig.recorder.nameMarker(0, 'Late')).toThrow('in a file that has been finished');
  rig.count(3);
  await rig.stop();
  expect(spansIn(rig)).toEqual([[[0, length]], [[length, 2 * length]], [[2 * length, 7 * RATE]]]);
  expect(stampsIn(rig)).toEqual([0, 1, 2].map((part) => 36_000.25 * RATE + part * length));
  expect(markersIn(rig)).toEqual([
    [{ start: RATE, title: 'Marker 1' }],
    [{ start: 4 * RATE - length, title: 'Door' }],
    [],
  ]);
  expect(rig.seen.opened).toEqual(rig.takes().slice(-1));
  expect(rig.seen.notices).toEqual([{ kind: 'info', text: expect.stringContaining('The take is in 3 files') }]);
  expect(rig.journals()).toEqual([]);
});

test.each(['UTC', 'Asia/Kathmandu'])('in %s a new file begins on the hour, to the frame', async (zone) => {
  vi.stubEnv('TZ', zone);
  const rig = await started({ newFile: 'hour' }, '2026-03-09T13:59:58.490');
  rig.count(4);
  await rig.stop();
  expect(rig.takes().map((path) => basename(path))).toEqual(['001 13-59-58.wav', expect.stringContaining('14-00-00')]);
  expect(spansIn(rig)).toEqual([[[0, 1.51 * RATE]], [[1.51 * RATE, 4 * RATE]]]);
  expect(stampsIn(rig)[1]).toBe(14 * 3600 * RATE);
});

test('a key begins a new file, but never an empty one, and after a pause its timestamp is the clock’s', async () => {
  const rig = await started({});
  rig.recorder.split();
  rig.count(1);
  rig.recorder.setPaused(true);
  for (let press = 0; press < 2; press++) rig.recorder.split();
  rig.count(0.5);
  rig.recorder.setPaused(false);
  rig.count(1);
  rig.recorder.split();
  await rig.stop();
  expect(spansIn(rig)).toEqual([[[0, RATE]], [[1.5 * RATE, 2.5 * RATE]]]);
  expect(stampsIn(rig)).toEqual([36_000.25 * RATE, 36_001.75 * RATE]);
});

test('each sound gets a file, with its onset and its own time', async () => {
  const rig = await started({ newFile: 'sound', pauseAfterSeconds: 1 });
  const send = (seconds, level) => rig.send(new Float32Array(2 * seconds * RATE).fill(level));
  for (const seconds of [1, 2]) {
    send(3, 0);
    send(seconds, -0.5);
  }
  send(3, 0);
  await rig.stop();
  expect(rig.takes().map((path) => probe(path).frameCount)).toEqual([2.5 * RATE, 3.5 * RATE]);
  expect(stampsIn(rig)).toEqual([36_002.75 * RATE, 36_006.75 * RATE]);
});

test('a take that goes into a document stays one file', async () => {
  const rig = createRig({ settings: { newFile: 'minutes', newFileMinutes: 0.01 } });
  await rig.recorder.start({ into: { documentId: 'a', range: { start: 0, end: 0 } } });
  rig.count(1);
  rig.recorder.split();
  rig.count(1);
  await rig.stop();
  expect(spansIn(rig)).toEqual([[[0, 2 * RATE]]]);
});
