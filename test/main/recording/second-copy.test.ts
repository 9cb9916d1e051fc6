import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readCounter } from '../../support/counter';
import { temporaryFolder } from '../../support/temporary';
import { probe } from '../../support/tools';
import { createRig, diskWith, hold, promisedFrames, RATE, realDisk, spansOf, systemError } from './rig';

const until = (isTrue) => vi.waitUntil(isTrue, 30_000);
const filesIn = (folder) => (existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : []);

/** A drive that works until it is given a fault. */
function faultyDrive() {
  const { released, release } = hold();
  onTestFinished(release);
  const drive = {
    fault: null,
    disk: {
      ...diskWith((file) => ({
        async write(bytes, offset) {
          if (drive.fault === 'hangs') await released;
          if (drive.fault === 'fails') throw systemError('EIO');
          return file.write(bytes, offset);
        },
      })),
      freeBytes: async (folder) => (drive.fault === 'fills' ? 0 : realDisk.freeBytes(folder)),
    },
  };
  return drive;
}

function twoDrives(settings = {}) {
  const home = temporaryFolder();
  const folders = [join(home, 'Riffle'), join(home, 'second')];
  mkdirSync(folders[1]);
  const drives = [faultyDrive(), faultyDrive()];
  const rig = createRig({
    home,
    disk: drives[0].disk,
    secondDisk: drives[1].disk,
    settings: { secondFolder: folders[1], ...settings },
  });
  const written = (frames) =>
    until(() => folders.every((folder) => filesIn(folder).some((path) => promisedFrames(path) >= frames)));
  return { rig, folders, drives, written };
}

describe.each([0, 1])('when drive %i', (lost) => {
  test.each([
    ['fails', 'the drive reported a fault'],
    ['fills', 'the disk is full'],
    ['hangs', 'not keeping up'],
  ])('%s, the other has the whole take, which opens', async (fault, cause) => {
    const { rig, folders, drives, written } = twoDrives();
    await rig.recorder.start({});
    rig.count(1);
    await written(RATE);
    drives[lost].fault = fault;
    rig.count(1);
    if (fault !== 'hangs') await until(() => rig.seen.take.warnings.join().includes(cause));
    rig.recorder.mark();
    rig.count(1);
    const path = await rig.stop();
    expect([dirname(path), spansOf(readCounter(path))]).toEqual([folders[1 - lost], [[0, 3 * RATE]]]);
    expect(probe(path).chapters).toEqual([{ start: 2 * RATE, title: 'Marker 1' }]);
    expect(rig.seen.notices).toEqual([{ kind: 'warning', text: expect.stringContaining(cause) }]);
    expect(rig.seen.notices[0].text).toContain(`The copy in "${folders[lost]}" is not complete.`);
    expect(spansOf(readCounter(filesIn(folders[lost])[0], 'sox'))[0][1]).toBeGreaterThanOrEqual(RATE);
  });

  test('is away from the start, the take goes to the other', async () => {
    const { rig, folders } = twoDrives();
    if (lost === 1) rmSync(folders[1], { recursive: true });
    else writeFileSync(folders[0], 'not a folder');
    await rig.recorder.start({});
    rig.count(1);
    const path = await rig.stop();
    expect([dirname(path), spansOf(readCounter(path))]).toEqual([folders[1 - lost], [[0, RATE]]]);
    expect(existsSync(folders[1])).toBe(lost === 0);
    expect(rig.seen.notices).toEqual([{ kind: 'warning', text: expect.stringContaining('is not complete') }]);
  });
});

test('when both fail, the take stops, and the longer copy opens', async () => {
  const { rig, folders, drives, written } = twoDrives();
  await rig.recorder.start({});
  rig.count(1);
  await written(RATE);
  drives[0].fault = 'fails';
  rig.count(1);
  await until(() => promisedFrames(filesIn(folders[1])[0]) === 2 * RATE);
  drives[1].fault = 'fails';
  rig.count(1);
  await until(() => !rig.recorder.isRecording);
  expect(rig.seen.opened).toEqual(filesIn(folders[1]));
  expect(rig.seen.notices.at(-1)).toMatchObject({ kind: 'error' });
});

test('after a crash both copies are finished, and one opens', async () => {
  const { rig, folders, written } = twoDrives();
  await rig.recorder.start({});
  rig.count(1);
  await written(RATE);
  rig.recorder.nameMarker(rig.recorder.mark(), 'Named');
  rig.count(1);
  await written(2 * RATE);
  const journals = () => filesIn(join(rig.home, 'data', 'unfinished-takes'));
  await until(() => journals().filter((path) => readFileSync(path, 'utf8').includes('Named')).length === 2);
  // The files get back their bytes in place, since recovery knows a take by its inode.
  const crashed = [...journals(), ...folders.flatMap(filesIn)].map((path) => [path, readFileSync(path)]);
  await rig.stop();
  for (const [path, bytes] of crashed) writeFileSync(path, bytes);

  const next = createRig({ home: rig.home });
  await next.recorder.recover();
  expect(next.seen.opened).toEqual(filesIn(folders[0]));
  expect(next.seen.notices).toHaveLength(1);
  const [first, second] = folders.map((folder) => filesIn(folder)[0]);
  expect(probe(first).chapters).toEqual([{ start: RATE, title: 'Named' }]);
  expect(readFileSync(second).equals(readFileSync(first))).toBe(true);
});
