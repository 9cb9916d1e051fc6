import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { launchWithRecorder, samplesIn } from '../../../support/recording-workspace';
import { eventually, launch, range } from '../../../support/scripted-workspace';
import { buildWav, chunk, chunksOf } from '../../../support/wav-builder';

const SHORT = buildWav({ samples: [1, 2, 3, 4], after: [chunk('abcd', 'kept')] });
const touch = (path) => fs.utimesSync(path, 1, Date.now() / 1000 + 5);
const overwrite = (path) => (fs.writeFileSync(path, buildWav({ samples: [9, 9] })), touch(path));

/** Changes one sample in place, between the places that a stamp probes. */
function changeOneSample(path) {
  const fd = fs.openSync(path, 'r+');
  fs.writeSync(fd, Buffer.from([99, 0]), 0, 2, 5000);
  fs.closeSync(fd);
  touch(path);
}

function folderIn(root, name) {
  fs.mkdirSync(join(root, name));
  return join(root, name);
}

describe.each([
  ['a short file', 4],
  ['a file that is longer than its probes', 100_000],
  ['a file that is read through in the background', 6_000_000],
])('%s', (_, frameCount) => {
  async function edited() {
    const launched = await launchWithRecorder();
    const { app } = launched;
    const { id, path } = await app.open(buildWav({ data: Buffer.alloc(2 * frameCount, 1) }));
    await app.edit(id, { kind: 'trim' }, range(1, 3));
    const journal = () => app.unsaved().map((name) => fs.readFileSync(join(app.root, 'data/unsaved', name), 'utf8'));
    if (frameCount > 4) await eventually(() => journal().join()).toContain('"digest"');
    return { ...launched, id, path };
  }

  test('that is only touched plays, undoes and saves with no question', async () => {
    const { app, id, path } = await edited();
    touch(path);
    expect(await app.samples(id)).toEqual([257, 257]);
    expect(app.view(id)).toMatchObject({ stale: false, disk: 'unchanged' });
    touch(path);
    await app.call('save', { id });
    await app.undo(id);
    expect([samplesIn(path), app.view(id).frameCount, app.notices]).toEqual([[257, 257], frameCount, []]);
  });

  test('that is only touched after a crash gets its edits back', async () => {
    const { app, crash, path } = await edited();
    await crash();
    touch(path);
    const next = await launchWithRecorder({ root: app.root });
    await next.app.call('save', { id: next.front().id });
    expect(samplesIn(path)).toEqual([257, 257]);
  });

  test('that has one sample changed is reported', async () => {
    const { app, id, path } = await edited();
    changeOneSample(path);
    await expect(app.call('save', { id })).rejects.toThrow('has overwritten');
    expect(app.view(id)).toMatchObject({ stale: true, disk: 'changed' });
  });
});

test('a long file that is touched before it has been read through stays usable, with a warning', async () => {
  const app = await launch();
  const { id, path } = await app.open(buildWav({ data: Buffer.alloc(12_000_000, 1) }));
  // Reading through starts after the first edit, so a touch in the same moment comes before it.
  const editing = app.edit(id, { kind: 'trim' }, range(1, 3));
  touch(path);
  await editing;
  await app.call('save', { id });
  expect([samplesIn(path), app.noticeTexts()]).toEqual([[257, 257], [expect.stringContaining('could not compare')]]);
});

test('a source that is touched in the middle of a save is saved all the same', async () => {
  const app = await launch();
  const { id, path } = await app.open(SHORT);
  await app.edit(id, { kind: 'delete' }, range(0, 1));
  app.hooks.onJobs = (jobs) => jobs.length > 0 && touch(path);
  await app.call('save', { id });
  expect(samplesIn(path)).toEqual([2, 3, 4]);
});

describe('after Save As', () => {
  /** The first file is [1, 2, 3, 4], the saved one [2, 3, 4], and the tab [3, 4]. */
  async function savedAs(card = undefined) {
    const launched = await launchWithRecorder();
    const { app } = launched;
    card ??= folderIn(app.root, 'card');
    const [first, saved] = [join(card, 'card.wav'), app.pathOf('mine.wav')];
    fs.writeFileSync(first, SHORT);
    const id = await app.workspace.open(first);
    await app.edit(id, { kind: 'delete' }, range(0, 1));
    app.willAnswer(saved);
    await app.call('saveAs', { id });
    await app.edit(id, { kind: 'delete' }, range(0, 1));
    return { ...launched, id, card, first, saved };
  }

  test('the saved file stands in for an overwritten first one, and only the steps that need that go', async () => {
    const { app, id, first, saved } = await savedAs();
    await app.call('copy', { id, selection: range(0, 1) });
    overwrite(first);
    expect([await app.samples(id), app.view(id).stale]).toEqual([[3, 4], false]);
    await app.edit(id, { kind: 'paste' });
    await app.call('save', { id });
    expect([samplesIn(saved), chunksOf(fs.readFileSync(saved)).at(-1).id]).toEqual([[3, 3, 4], 'abcd']);
    await app.call('goToHistory', { id, index: 1 });
    expect(await app.samples(id)).toEqual([2, 3, 4]);
    await expect(app.undo(id)).rejects.toThrow('That step needs audio from "card.wav"');
    expect(app.view(id)).toMatchObject({ historyIndex: 1, stale: false });
  });

  test('a crash with the card out leaves a working tab, and the card brings its first step back', async () => {
    const { app, crash, card } = await savedAs();
    await crash();
    fs.renameSync(card, `${card} out`);
    const next = await launchWithRecorder({ root: app.root });
    const { id } = next.front();
    expect(await next.app.samples(id)).toEqual([3, 4]);
    await expect(next.app.call('goToHistory', { id, index: 0 })).rejects.toThrow('Connect its drive');
    fs.renameSync(`${card} out`, card);
    await next.app.call('goToHistory', { id, index: 0 });
    expect(await next.app.samples(id)).toEqual([1, 2, 3, 4]);
  });

  test.runIf(process.platform === 'linux')('no file on the card stays open, so that it can be ejected', async () => {
    // Memory is a device of its own.
    const slot = fs.mkdtempSync('/dev/shm/riffle-test-');
    onTestFinished(() => fs.rmSync(slot, { recursive: true }));
    const { app, id, card, first, saved } = await savedAs(folderIn(slot, 'card'));
    const { dev, ino } = fs.statSync(first);
    const isOpen = () =>
      fs.readdirSync('/proc/self/fd').some((fd) => {
        const stats = fs.statSync(`/proc/self/fd/${fd}`, { throwIfNoEntry: false });
        return stats?.dev === dev && stats.ino === ino;
      });
    await eventually(isOpen).toBe(false);
    fs.renameSync(card, `${card} out`);
    expect(await app.samples(id)).toEqual([3, 4]);
    await app.call('save', { id });
    expect(samplesIn(saved)).toEqual([3, 4]);
  });

  test.runIf(process.platform === 'linux')('a gain on top of one that clipped in the save reads the card', async () => {
    const slot = fs.mkdtempSync('/dev/shm/riffle-test-');
    onTestFinished(() => fs.rmSync(slot, { recursive: true }));
    const app = await launch();
    const [first, saved] = [join(slot, 'card.wav'), app.pathOf('mine.wav')];
    fs.writeFileSync(first, buildWav({ samples: [100, 20_000] }));
    const id = await app.workspace.open(first);
    await app.effect(id, 'gain', { gainDb: 20 });
    app.willAnswer(saved, 'Save and Clip');
    await app.call('saveAs', { id });
    await app.effect(id, 'gain', { gainDb: -20 });
    await app.workspace.checkDisk();
    fs.rmSync(first);
    await app.call('save', { id });
    expect(samplesIn(saved)).toEqual([100, 20_000]);
  });

  test('saving again and again keeps no copy of the earlier saves', async () => {
    const { app, id } = await savedAs();
    for (let count = 0; count < 3; count++) {
      await app.edit(id, { kind: 'setTag', key: 'INAM', value: `Title ${count}` });
      await app.call('save', { id });
    }
    await eventually(app.unsaved).toEqual([expect.stringMatching(/journal$/)]);
  });
});

test.each([
  ['touched', touch],
  ['overwritten', overwrite],
  ['deleted', (path) => fs.rmSync(path)],
])('a recording into a file does not depend on its take, which may be %s', async (_, change) => {
  const { app, rig } = await launchWithRecorder();
  const { id, path } = await app.open(buildWav({ samples: [7, 7], channels: 2 }));
  await rig.recorder.start({ into: { documentId: id, range: range(1) } });
  rig.count(2 / 48_000);
  await rig.stop();
  change(rig.takes()[0]);
  await app.call('save', { id });
  expect(samplesIn(path)).toEqual([7, 7, 0, 1, 1, 1]);
});

test('all but the audio that was really overwritten can still be saved', async () => {
  const app = await launch();
  const { id, path } = await app.open(SHORT);
  await app.effect(id, 'invert', {}, range(0, 2));
  await app.renderToScratch(id, range(0, 2));
  await app.edit(id, { kind: 'addMarkers', markers: [{ start: 3, length: 0, label: 'mine' }] });
  overwrite(path);
  await app.workspace.checkDisk();
  expect(app.view(id).loss).toEqual({ name: 'take.wav', cause: 'overwritten' });
  await app.call('silenceLostAudio', { id, selection: range(0) });
  app.willAnswer(app.pathOf('rest.wav'));
  await app.call('saveAs', { id });
  expect([samplesIn(app.pathOf('rest.wav')), app.view(id).markerCount]).toEqual([[-1, -2, 0, 0], 1]);
  expect(app.noticeTexts()).toEqual([expect.stringContaining('of its metadata only markers')]);
});

describe('after a crash, with an appended file on a drive that is not connected,', () => {
  async function restored() {
    const { app, crash } = await launchWithRecorder();
    const { id, path } = await app.open(SHORT);
    const drive = folderIn(app.root, 'usb');
    fs.writeFileSync(join(drive, 'b.wav'), buildWav({ samples: [7, 8] }));
    app.willAnswer(join(drive, 'b.wav'));
    await app.call('appendFile', { id, selection: range(0) });
    await app.edit(id, { kind: 'delete' }, range(0, 1));
    await crash();
    fs.renameSync(drive, `${drive} out`);
    return {
      ...(await launchWithRecorder({ root: app.root })),
      path,
      connect: () => fs.renameSync(`${drive} out`, drive),
    };
  }

  test('the tab names the file, and works again when the drive is back', async () => {
    const { app, front, path, connect } = await restored();
    expect(front()).toMatchObject({ stale: true, loss: { name: 'b.wav', cause: 'missing' } });
    connect();
    await eventually(() => front().stale).toBe(false);
    await app.call('save', { id: front().id });
    expect(samplesIn(path)).toEqual([2, 3, 4, 7, 8]);
  });

  test('a quit can keep the edits for later', async () => {
    const { app, quit, connect } = await restored();
    app.willAnswer('Keep for Later');
    await quit();
    connect();
    const next = await launchWithRecorder({ root: app.root });
    expect(await next.app.samples(next.front().id)).toEqual([2, 3, 4, 7, 8]);
  });

  test('edits that are kept for later outlast a save over their own file, and come back with the drive', async () => {
    const { app, front, path, connect } = await restored();
    app.willAnswer('Keep for Later');
    await app.call('closeDocument', { id: front().id });
    const id = await app.workspace.open(path);
    await app.edit(id, { kind: 'trim' }, range(0, 1));
    await app.call('save', { id });
    connect();
    await eventually(() => app.views.size).toBe(2);
    expect(await app.samples(front().id)).toEqual([2, 3, 4, 7, 8]);
  });
});

test('closing a restored tab leaves the scratch that a waiting journal needs', async () => {
  const { app, crash } = await launchWithRecorder();
  const { id, path } = await app.open(SHORT);
  await app.effect(id, 'invert', {}, range(0, 2));
  await app.renderToScratch(id, range(0, 2));
  await app.call('copy', { id, selection: range(0, 2) });
  await app.call('pasteAsNew', {});
  await crash();
  fs.renameSync(path, `${path}.away`);
  const second = await launchWithRecorder({ root: app.root });
  second.app.willAnswer("Don't Save");
  await second.quit();
  fs.renameSync(`${path}.away`, path);
  const third = await launchWithRecorder({ root: app.root });
  expect(await third.app.samples(third.front().id)).toEqual([-1, -2, 3, 4]);
});

test('opening a file whose edits were waiting for it brings them back', async () => {
  const { app, crash } = await launchWithRecorder();
  const { id, path } = await app.open(SHORT);
  await app.edit(id, { kind: 'delete' }, range(0, 1));
  await crash();
  fs.renameSync(path, `${path}.away`);
  const next = await launchWithRecorder({ root: app.root });
  fs.renameSync(`${path}.away`, path);
  expect([await next.app.samples(await next.app.workspace.open(path)), next.app.views.size]).toEqual([[2, 3, 4], 1]);
});
