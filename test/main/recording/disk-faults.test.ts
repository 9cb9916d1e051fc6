import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { RESERVED_BYTES } from '../../../src-main/recording/disk/disk-space';
import { readCounter } from '../../support/counter';
import { probe } from '../../support/tools';
import { createRig, diskWith, hold, promisedFrames, RATE, realDisk, spansOf, systemError } from './rig';

const until = (condition) => vi.waitUntil(condition, 60_000);
const spansIn = (path) => spansOf(readCounter(path, 'sox'));
const riffSizeIsRight = (path) => readFileSync(path).readUInt32LE(4) === statSync(path).size - 8;

test('the header follows the audio while recording, and never before that audio is synced', async () => {
  const { released, release } = hold();
  let syncs = 0;
  const rig = createRig({ disk: diskWith((file) => ({ sync: () => (syncs++, released.then(file.sync)) })) });
  await rig.recorder.start({});
  rig.count(1);
  await until(() => syncs > 0);
  rig.count(1);
  const [path] = rig.takes();
  await until(() => statSync(path).size > 2 * RATE * 4);
  expect(promisedFrames(path)).toBe(0);
  release();
  await until(() => promisedFrames(path) === 2 * RATE);
  expect(spansIn(path)).toEqual([[0, 2 * RATE]]);
  await rig.stop();
});

function stuckDisk() {
  const { released, release } = hold();
  return { release, disk: diskWith((file) => ({ write: (...args) => released.then(() => file.write(...args)) })) };
}

test('a disk that stands still for a minute loses nothing, and the user is warned', async () => {
  const { disk, release } = stuckDisk();
  const rig = createRig({ disk });
  await rig.recorder.start({});
  rig.count(60);
  expect(rig.seen.take.warnings).toEqual([expect.stringContaining('not keeping up')]);
  release();
  expect(spansIn(await rig.stop())).toEqual([[0, 60 * RATE]]);
  expect(rig.seen.notices).toEqual([]);
});

test.each([1, 8])(
  'the queue holds four minutes of %i channels, and what it has to drop is marked',
  async (channelCount) => {
    const { disk, release } = stuckDisk();
    const rate = 9600;
    const format = { sampleRate: rate, channelCount, encoding: 's24' };
    const rig = createRig({ disk, settings: { inputChannels: 'all' }, format });
    const second = new Float32Array(channelCount * rate).fill(0.5);
    await rig.recorder.start({});
    for (let count = 0; count < 245; count++) rig.send(second);
    release();
    await until(() => rig.takes().length > 0 && statSync(rig.takes()[0]).size > 240 * rate * channelCount * 3);
    rig.send(second);
    expect(probe(await rig.stop())).toMatchObject({
      frameCount: 241 * rate,
      chapters: [{ start: 240 * rate, title: 'Gap: 5.0 s lost' }],
    });
  },
);

test('the time left is shown, warned of when short, and ends the take before the disk is full', async () => {
  let secondsFree = 3600;
  const rig = createRig({ disk: { ...realDisk, freeBytes: async () => RESERVED_BYTES + secondsFree * RATE * 4 } });
  await rig.recorder.start({});
  rig.count(1);
  expect(rig.seen.take).toMatchObject({ diskSecondsLeft: 3600, warnings: [] });
  secondsFree = 100;
  await until(() => rig.seen.take.warnings.some((text) => text.includes('almost full')));
  rig.count(1);
  secondsFree = 0;
  await until(() => rig.seen.take === null);
  expect(rig.seen.notices[0].text).toMatch(/because the disk is full\. Everything up to then is in .* Free some space/);
  expect(spansIn(rig.seen.opened[0])).toEqual([[0, 2 * RATE]]);
  await expect(rig.recorder.start({})).rejects.toThrow(/Could not record into .*the disk is full/);
});

/** Writes stop short at `limit`, and then fail, as on a real full disk. */
function diskThatFails(code, limit) {
  return diskWith((file) => ({
    write: (bytes, offset) =>
      offset < limit ? file.write(bytes.subarray(0, limit - offset), offset) : Promise.reject(systemError(code)),
  }));
}

test.each([
  ['ENOSPC', 'the disk is full'],
  ['EIO', 'the drive reported a fault'],
  ['EFBIG', 'larger than this drive allows'],
])('a write that fails with %s in mid-frame leaves a valid file of every whole frame', async (code, words) => {
  const rig = createRig({ disk: diskThatFails(code, 100_001) });
  await rig.recorder.start({});
  rig.count(2);
  await until(() => rig.seen.take === null);
  const [path] = rig.seen.opened;
  const headerBytes = readFileSync(path).indexOf('data') + 8;
  expect(spansIn(path)).toEqual([[0, Math.floor((100_001 - headerBytes) / 4)]]);
  expect(riffSizeIsRight(path)).toBe(true);
  expect(rig.seen.notices).toEqual([{ kind: 'error', text: expect.stringContaining(words) }]);
  expect(rig.seen.busy).toEqual([true, false]);
});

test('markers that do not fit on a full disk are added at the next launch', async () => {
  const rig = createRig({ disk: diskThatFails('ENOSPC', 100_001) });
  await rig.recorder.start({});
  rig.count(0.25);
  rig.recorder.mark();
  rig.count(1);
  await until(() => rig.seen.take === null);
  const [path] = rig.seen.opened;
  const before = spansIn(path);
  expect(riffSizeIsRight(path)).toBe(true);
  expect(rig.seen.notices[0].text).toContain('finish the file the next time');

  await createRig({ home: rig.home }).recorder.recover();
  expect(probe(path).chapters).toEqual([{ start: 12000, title: 'Marker 1' }]);
  expect(spansIn(path)).toEqual(before);
});

test('a failed sync is never taken for success', async () => {
  const rig = createRig({ disk: diskWith(() => ({ sync: () => Promise.reject(systemError('EIO')) })) });
  await rig.recorder.start({});
  rig.count(1);
  await until(() => rig.seen.take === null);
  expect(rig.seen.notices).toEqual([{ kind: 'error', text: expect.stringContaining('the drive reported a fault') }]);
  expect(rig.journals()).toHaveLength(1);
});

test('a disk that takes not even a header leaves no litter', async () => {
  const rig = createRig({ disk: diskThatFails('ENOSPC', 10) });
  await rig.recorder.start({});
  rig.count(1);
  await until(() => rig.seen.take === null);
  expect(rig.seen.notices[0].text).toContain('Nothing was recorded.');
  expect([...rig.takes(), ...rig.journals()]).toEqual([]);
});

test('a recordings folder that cannot be made is refused before the take starts', async () => {
  const rig = createRig();
  writeFileSync(rig.folder, '');
  await expect(rig.recorder.start({})).rejects.toThrow(`Could not record into "${rig.folder}"`);
  expect(rig.recorder.isRecording).toBe(false);
  expect(rig.seen.busy).toEqual([]);
});

test('a journal that cannot be written does not stop the take', async () => {
  const rig = createRig();
  writeFileSync(`${rig.home}/data`, '');
  await rig.recorder.start({});
  rig.count(1);
  rig.recorder.mark();
  expect(probe(await rig.stop())).toMatchObject({ frameCount: RATE, chapters: [{ start: RATE }] });
  expect(rig.seen.errors).not.toEqual([]);
});
