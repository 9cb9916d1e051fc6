import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { promisedFrames, RATE, spansOf } from '../main/recording/rig';
import { readCounter, writeCounterFile } from '../support/counter';
import { eventually } from '../support/scripted-workspace';
import { probe } from '../support/tools';
import { launch } from './app';
import { DRIVE_R, folderOnC, holdOpen, windowsPath } from './wine';

const spansIn = (path) => spansOf(readCounter(path));
const filesIn = (folder) => (existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : []);
const takesIn = (home) => filesIn(join(home, 'Music/Riffle'));

async function trimmed(home = folderOnC()) {
  const folder = folderOnC();
  const path = writeCounterFile(join(folder, 'take.wav'), 96_000);
  const first = readFileSync(path);
  const app = await launch(home, { files: [path] });
  await app.trim(100, 5000);
  return { app, home, folder, path, first };
}

test('with no Music folder, a take is recorded under the home folder, trimmed and saved', async () => {
  const home = folderOnC();
  const app = await launch(home);
  expect(app.startup.facts.platform).toBe('win32');
  await app.record(2);
  await app.call('stopTake', { reason: 'user' });
  const [take] = takesIn(home);
  expect([app.front().path, spansIn(take)]).toEqual([windowsPath(take), [[0, 2 * RATE]]]);
  await app.trim(10, 20);
  await app.save();
  expect([spansIn(take), takesIn(home), app.seen.notices]).toEqual([[[10, 20]], [take], []]);
  expect(readFileSync(join(home, 'data/logs/riffle.log'), 'utf8')).toContain('win32');
});

test("a drive's root can be the recordings folder", async () => {
  const app = await launch(folderOnC(), { settings: { recordingsFolder: 'R:\\', takeNamePattern: 'root' } });
  await app.record(1);
  await app.call('stopTake', { reason: 'user' });
  expect([app.front().path, spansIn(join(DRIVE_R, 'root.wav'))]).toEqual(['R:\\root.wav', [[0, RATE]]]);
});

test('a killed take is valid, and the next launch finishes it with its marker', async () => {
  const home = folderOnC();
  const first = await launch(home);
  await first.record(1);
  await first.call('markTake');
  const journals = () => filesIn(join(home, 'data/unfinished-takes')).map((path) => readFileSync(path, 'utf8'));
  await eventually(() => journals().join()).toContain('Marker 1');
  await eventually(() => promisedFrames(takesIn(home)[0])).toBe(RATE);
  await first.kill();
  const [take] = takesIn(home);
  expect(spansIn(take)).toEqual([[0, RATE]]);
  const next = await launch(home);
  expect([next.front().name, probe(take).chapters, journals()]).toEqual([
    basename(take),
    [{ start: RATE, title: 'Marker 1' }],
    [],
  ]);
});

test('an effect is saved over the open file, and undo across saves gives back the first bytes', async () => {
  const { app, folder, path, first } = await trimmed();
  await app.save();
  const request = {
    name: 'Reverse',
    effects: [{ id: 'reverse', settings: {} }],
    selection: { start: 0, end: 0 },
    channels: null,
  };
  await app.call('applyChain', { id: app.front().id, ...request });
  await app.save();
  expect([...readCounter(path)]).toEqual(Array.from({ length: 4900 }, (_, index) => 4999 - index));
  await app.undo();
  await app.undo();
  await app.save();
  expect([readFileSync(path).equals(first), filesIn(folder), app.seen.notices]).toEqual([true, [path], []]);
});

test('after a kill, unsaved edits come back, and so does the audio from before the last save', async () => {
  const { app, home, path, first } = await trimmed();
  await app.save();
  await app.trim(1, 3);
  const journals = () => filesIn(join(home, 'data/unsaved')).filter((file) => file.endsWith('.journal'));
  await eventually(() => readFileSync(journals()[0], 'utf8').match(/"change":/g).length).toBe(2);
  await app.kill();
  const next = await launch(home);
  expect(next.front()).toMatchObject({ name: 'take.wav', dirty: true, frameCount: 2 });
  await next.undo();
  await next.undo();
  await next.save();
  expect(readFileSync(path).equals(first)).toBe(true);
});

test('a save waits for a program that holds the file for a moment', async () => {
  const { app, folder, path } = await trimmed();
  const release = await holdOpen(path);
  const saved = app.save();
  await eventually(() => filesIn(folder).length).toBe(2);
  await sleep(1500);
  await release();
  await saved;
  expect([spansIn(path), filesIn(folder)]).toEqual([[[100, 5000]], [path]]);
});

test('a save over a file that another program keeps open says so, and loses nothing', async () => {
  const { app, folder, path, first } = await trimmed();
  const release = await holdOpen(path);
  await expect(app.save()).rejects.toThrow('Could not save "take.wav": another program is using it.');
  expect([readFileSync(path).equals(first), filesIn(folder), app.front().dirty]).toEqual([true, [path], true]);
  await release();
  await app.save();
  expect(spansIn(path)).toEqual([[100, 5000]]);
});

test('when the old audio cannot be kept, Save offers to do without undo', async () => {
  const home = folderOnC();
  mkdirSync(join(home, 'data'));
  writeFileSync(join(home, 'data/unsaved'), 'a file in the way');
  const { app, path, first } = await trimmed(home);
  await expect(app.save()).rejects.toThrow('Cancelled');
  expect(app.seen.dialogs).toMatchObject([{ message: 'Save "take.wav" without undo?' }]);
  expect(readFileSync(path).equals(first)).toBe(true);
  app.willAnswer('Save Without Undo');
  await app.save();
  expect(app.front()).toMatchObject({ dirty: false, stale: false });
  await expect(app.undo()).rejects.toThrow('saved over without undo');
  expect(spansIn(path)).toEqual([[100, 5000]]);
});

test('Save As under a name that Windows forbids says so', async () => {
  const { app, folder, path } = await trimmed();
  app.willAnswer(`${windowsPath(folder)}\\what?.wav`);
  await expect(app.call('saveAs', { id: app.front().id })).rejects.toThrow('Windows does not allow the character ?');
  expect(filesIn(folder)).toEqual([path]);
});

test('quitting saves, and leaves no scratch behind', async () => {
  const { app, home, path } = await trimmed();
  app.willAnswer('Save');
  app.send('close');
  expect(await app.ended).toEqual([0, null]);
  expect([spansIn(path), filesIn(join(home, 'data/unsaved'))]).toEqual([[[100, 5000]], []]);
});

test('a file with unsaved edits is renamed, also to another letter case, and a name that Windows forbids is refused', async () => {
  const { app, home, folder } = await trimmed();
  const rename = (name) => app.call('renameFile', { id: app.front().id, name });
  await expect(rename('what?')).rejects.toThrow('Windows does not allow the character ?');
  await rename('kept');
  await rename('Kept');
  expect(readdirSync(folder)).toEqual(['Kept.wav']);
  await app.kill();
  const next = await launch(home);
  await next.save();
  expect([readdirSync(folder), spansIn(join(folder, 'Kept.wav'))]).toEqual([['Kept.wav'], [[100, 5000]]]);
});
