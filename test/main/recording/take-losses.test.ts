import * as fs from 'node:fs';
import fsPromises from 'node:fs/promises';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { RESERVED_BYTES } from '../../../src-main/recording/disk/disk-space';
import { readCounter, writeCounterFile } from '../../support/counter';
import { launchWithRecorder } from '../../support/recording-workspace';
import { eventually, range } from '../../support/scripted-workspace';
import { probe } from '../../support/tools';
import { buildWav, markerChunks } from '../../support/wav-builder';
import { diskWith, promisedFrames, RATE, realDisk, spansOf, systemError } from './rig';
import { replaceOpenFile } from '../../support/other-program';

afterEach(() => void vi.restoreAllMocks());

const WAV = { format: 'wav', bitrateKbps: 192 } as const;
const spansIn = (path) => spansOf(readCounter(path, 'sox'));

/** Starts a take, and gives its path once its first second is on disk. */
async function recordOneSecond(rig) {
  await rig.recorder.start({});
  rig.count(1);
  await eventually(() => rig.takes().map((path) => fs.statSync(path).size > RATE * 4 && promisedFrames(path))).toEqual([
    RATE,
  ]);
  return rig.takes()[0];
}

describe('a take with a marker that fills the disk', () => {
  async function filled() {
    const room = { byteCount: 200_001 };
    const disk = diskWith((file) => ({
      write: (bytes, offset) =>
        offset < room.byteCount
          ? file.write(bytes.subarray(0, room.byteCount - offset), offset)
          : Promise.reject(systemError('ENOSPC')),
    }));
    const launched = await launchWithRecorder({ disk });
    const { rig, front } = launched;
    await rig.recorder.start({});
    rig.count(0.25);
    rig.recorder.mark();
    rig.count(2);
    await eventually(() => rig.seen.take).toBe(null);
    room.byteCount = Infinity;
    return { ...launched, ...front() };
  }

  test('keeps what was added to it, and its marker, through the next launch', async () => {
    const { app, rig, quit, id, path, frameCount } = await filled();
    await rig.recorder.start({ into: { documentId: id, range: range(frameCount) } });
    rig.count(10);
    await rig.stop();
    await app.call('save', { id });
    await quit();
    const next = await launchWithRecorder({ root: app.root });
    expect(probe(path)).toMatchObject({ frameCount: frameCount + 10 * RATE, chapters: [{ start: RATE / 4 }] });
    expect([next.rig.seen.notices, next.rig.journals()]).toEqual([[], []]);
  });

  test.each([
    ['lengthened it', (audio) => Buffer.concat([audio, audio])],
    ['shortened it', (audio) => audio.subarray(0, 4000)],
    ['changed its samples', (audio) => Buffer.alloc(audio.length, 1)],
  ])('is left alone once another program has %s under the same header', async (_, change) => {
    const { app, crash, path } = await filled();
    await crash();
    fs.rmSync(join(app.root, 'data/unsaved'), { recursive: true, force: true });
    const before = fs.readFileSync(path);
    const audioOffset = before.indexOf('data') + 8;
    const theirs = Buffer.concat([before.subarray(0, audioOffset), change(before.subarray(audioOffset))]);
    theirs.writeUInt32LE(theirs.length - 8, 4);
    theirs.writeUInt32LE(theirs.length - audioOffset, audioOffset - 4);
    fs.writeFileSync(path, theirs);
    const next = await launchWithRecorder({ root: app.root });
    expect(fs.readFileSync(path).equals(theirs)).toBe(true);
    expect(next.rig.seen.notices[0].text).toContain('left it as it is');
  });

  test('is not repaired under the unsaved edits that were made to it', async () => {
    const { app, crash, id, path, frameCount } = await filled();
    await app.edit(id, { kind: 'delete' }, range(0, 100));
    await crash();
    const next = await launchWithRecorder({ root: app.root });
    await next.app.call('save', { id: next.front().id });
    expect([spansIn(path), probe(path).chapters]).toMatchObject([[[100, frameCount]], [{ start: RATE / 4 - 100 }]]);
  });
});

test('recovery leaves the running take and its journal alone, even on a slow disk', async () => {
  const { rig, front } = await launchWithRecorder({
    disk: { ...realDisk, reopen: (path) => sleep(60).then(() => realDisk.reopen(path)) },
  });
  await recordOneSecond(rig);
  const feed = setInterval(() => rig.count(0.04), 5);
  await rig.recorder.recover().finally(() => clearInterval(feed));
  expect([rig.seen.notices, rig.journals().length, front()]).toEqual([[], 1, undefined]);
  await rig.stop();
  expect(spansIn(front().path)).toEqual([[0, rig.frame]]);
});

describe('a running take whose file', () => {
  const moveTo = (name) => (path, root) => {
    fs.mkdirSync(join(root, name, '..'), { recursive: true });
    fs.renameSync(path, join(root, name));
  };

  test.each([
    ['is deleted', (path) => fs.rmSync(path)],
    ['is deleted with its folder', (path) => fs.rmSync(join(path, '..'), { recursive: true })],
    ['is replaced', (path, root) => replaceOpenFile(writeCounterFile(join(root, 'theirs.wav'), 5), path)],
    ['is put in the trash', moveTo('.local/share/Trash/files/take.wav')],
  ])('%s warns, goes on in a new file at once, and finishes whole', async (_, remove) => {
    const { app, rig, front } = await launchWithRecorder();
    const first = await recordOneSecond(rig);
    rig.recorder.mark();
    remove(first, app.root);
    const theirs = fs.existsSync(first) && fs.readFileSync(first);
    rig.count(1);
    const second = first.replace('.wav', ' (2).wav');
    await eventually(() => rig.seen.take.warnings).toContainEqual(
      expect.stringContaining(`whole take is now in "${basename(second)}"`),
    );
    await eventually(() => promisedFrames(second)).toBe(2 * RATE);
    rig.count(1);
    await rig.stop();
    expect([front().path, spansIn(second), probe(second).chapters]).toMatchObject([
      second,
      [[0, 3 * RATE]],
      [{ start: RATE }],
    ]);
    expect(fs.existsSync(first) && fs.readFileSync(first)).toEqual(theirs);
    expect(rig.seen.notices).toEqual([{ kind: 'warning', text: expect.stringContaining('was deleted or replaced') }]);
  });

  test('is deleted just before Stop finishes whole', async () => {
    const { rig, front } = await launchWithRecorder();
    fs.rmSync(await recordOneSecond(rig));
    await rig.stop();
    expect(spansIn(front().path)).toEqual([[0, RATE]]);
  });

  test.each(['Riffle/renamed.wav', 'Riffle/sorted/take.wav', 'music/take.wav'])(
    'is moved to %s follows it',
    async (name) => {
      const { app, rig, front } = await launchWithRecorder();
      moveTo(name)(await recordOneSecond(rig), app.root);
      await eventually(() => rig.seen.take.name).toBe(basename(name));
      rig.count(1);
      await rig.stop();
      expect([front().path, spansIn(front().path), rig.seen.notices]).toEqual([
        join(app.root, name),
        [[0, 2 * RATE]],
        [],
      ]);
    },
  );

  test('is written into by another program says so, and keeps all that follows', async () => {
    const { rig, front } = await launchWithRecorder();
    fs.writeFileSync(await recordOneSecond(rig), 'not audio');
    rig.count(1);
    await rig.stop();
    expect([front().frameCount, spansIn(front().path).at(-1)]).toEqual([2 * RATE, [RATE, 2 * RATE]]);
    expect(rig.seen.notices[0].text).toMatch(/Another program wrote into .* overwrote is lost/);
  });

  test('is deleted when no drive has room for a copy opens as a tab that must be saved', async () => {
    let freeBytes = 2 ** 40;
    const { app, rig, front } = await launchWithRecorder({ disk: { ...realDisk, freeBytes: async () => freeBytes } });
    const path = await recordOneSecond(rig);
    freeBytes = RESERVED_BYTES + 1000;
    fs.rmSync(path);
    await eventually(() => rig.seen.take.warnings.join()).toContain('Free some space');
    await rig.stop();
    expect(rig.seen.notices[0].text).toContain('Its tab has the only copy');
    app.willAnswer('Save', 'Save in Its Old Place');
    await app.call('closeDocument', { id: front().id });
    expect(spansIn(path)).toEqual([[0, RATE]]);
  });
});

// The drive goes by a rename of its folder, which Windows refuses while the take is open.
test.skipIf(process.platform === 'win32')(
  'a take whose drive is pulled out is finished, with its marker, when it is opened there again',
  async () => {
    let isOut = false;
    const failing =
      (action) =>
      (...input) =>
        isOut ? Promise.reject(systemError('EIO')) : action(...input);
    const disk = diskWith((file) => ({ write: failing(file.write), truncate: failing(file.truncate) }));
    const { app, rig } = await launchWithRecorder({ disk });
    const path = await recordOneSecond(rig);
    rig.recorder.mark();
    isOut = true;
    rig.count(1);
    fs.renameSync(rig.folder, `${rig.folder} out`);
    await eventually(() => rig.seen.take).toBe(null);
    expect([rig.seen.notices[0].text, fs.existsSync(rig.folder)]).toEqual([
      expect.stringContaining('drive reported'),
      false,
    ]);
    fs.renameSync(`${rig.folder} out`, rig.folder);
    expect(app.view(await app.workspace.open(path))).toMatchObject({ frameCount: RATE, markerCount: 1, dirty: false });
  },
);

test('the running take cannot be opened, appended, saved over or exported over, under any of its names', async () => {
  const { app, rig, front } = await launchWithRecorder();
  const regions = markerChunks([{ start: 0, length: 1, label: 'LINKED' }]);
  const { id } = await app.open(buildWav({ samples: [1, 2], after: [regions] }));
  const path = await recordOneSecond(rig);
  // A second name is also what another letter case is, on the drives that ignore case.
  fs.linkSync(path, app.pathOf('LINKED.wav'));
  for (const name of [path, app.pathOf('LINKED.wav')]) {
    const commands = [
      () => app.call('openWithDialog', {}),
      () => app.call('appendFile', { id, selection: range(0) }),
      () => app.call('saveAs', { id }),
      () => app.call('exportAudio', { id, selection: range(0), options: WAV }),
    ];
    for (const command of commands) {
      app.willAnswer(name);
      await expect(command()).rejects.toThrow('is still being recorded');
    }
  }
  app.willAnswer(app.folder, 'Replace');
  await expect(app.call('exportRegions', { id, template: '{label}', options: WAV })).rejects.toThrow(
    'still being recorded',
  );
  rig.count(1);
  await rig.stop();
  expect([app.views.size, front().frameCount, spansIn(path)]).toEqual([2, 2 * RATE, [[0, 2 * RATE]]]);
});

describe("a take's share of the disk", () => {
  function leaveFree(byteCount) {
    const blocks = Math.floor(byteCount / 4096);
    vi.spyOn(fsPromises, 'statfs').mockResolvedValue({ blocks: 2 ** 30, bsize: 4096, bfree: blocks, bavail: blocks });
  }

  test('is refused to an effect and to a save, until the take is over', async () => {
    const { app, rig } = await launchWithRecorder();
    const { id } = await app.open(buildWav({ samples: Array(100_000).fill(7) }));
    await app.edit(id, { kind: 'delete' }, range(0, 1));
    await recordOneSecond(rig);
    leaveFree(RESERVED_BYTES + 100_000);
    await expect(app.effect(id, 'reverse')).rejects.toThrow('the recording needs what is left');
    await expect(app.call('save', { id })).rejects.toThrow('the recording needs what is left');
    await rig.stop();
    await app.effect(id, 'reverse');
    await app.effect(id, 'invert');
    expect((await app.samples(id))[0]).toBe(-7);
  });

  test('stops a job that began before the take', async () => {
    const { app, rig } = await launchWithRecorder();
    const { id } = await app.open(buildWav({ samples: [1] }));
    await app.edit(id, { kind: 'insertSilence', frameCount: 100 * 3600 * RATE });
    app.willAnswer(app.pathOf('long.mp3'));
    const exporting = app
      .call('exportAudio', { id, selection: range(0), options: { ...WAV, format: 'mp3' } })
      .catch(String);
    await eventually(() => app.files().length).toBe(2);
    await recordOneSecond(rig);
    leaveFree(RESERVED_BYTES + 100_000);
    expect([await exporting, app.files()]).toEqual([expect.stringContaining('the recording needs'), ['take.wav']]);
  });
});
