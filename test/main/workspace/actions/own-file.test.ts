import { lstatSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { CANCEL, launch, range } from '../../../support/scripted-workspace';
import { buildWav } from '../../../support/wav-builder';

afterEach(() => void vi.restoreAllMocks());

const TAKE = buildWav({ samples: [1, 2, 3, 4] });
const failure = (code) => Object.assign(new Error(code), { code });

async function relaunch(app) {
  await app.workspace.dispose();
  const next = await launch(app.root);
  await next.workspace.restore();
  return next;
}

/** A take, and a second tab into which two of its frames have been pasted. */
async function withPasteElsewhere() {
  const app = await launch();
  const take = await app.open(TAKE);
  const other = await app.open(buildWav({ samples: [9] }), 'other.wav');
  await app.call('copy', { id: take.id, selection: range(1, 3) });
  await app.edit(other.id, { kind: 'paste' });
  return { app, take, other };
}

test.each([true, false])(
  'a rename changes no byte, and leaves edits unsaved and undoable (hard links: %s)',
  async (hasLinks) => {
    const app = await launch();
    const { id } = await app.open(TAKE);
    await app.edit(id, { kind: 'delete' }, range(0, 1));
    if (!hasLinks) vi.spyOn(fs, 'link').mockRejectedValue(failure('EPERM'));
    await app.call('renameFile', { id, name: ' Anna, take 2.1 ' });
    await app.workspace.checkDisk();
    const path = app.pathOf('Anna, take 2.1.wav');
    expect([app.files(), readFileSync(path), app.recent]).toEqual([['Anna, take 2.1.wav'], TAKE, [path]]);
    expect(app.view(id)).toMatchObject({ path, dirty: true, disk: 'unchanged', stale: false });
    await app.call('save', { id });
    expect([app.files(), readFileSync(path)]).toEqual([['Anna, take 2.1.wav'], buildWav({ samples: [2, 3, 4] })]);
    await app.undo(id);
    expect([await app.samples(id), app.noticeTexts()]).toEqual([[1, 2, 3, 4], []]);
  },
);

test('after a rename and a crash, the edits of every tab that uses the file come back', async () => {
  const { app, take } = await withPasteElsewhere();
  await app.edit(take.id, { kind: 'delete' }, range(0, 1));
  await app.call('renameFile', { id: take.id, name: 'kept.WAV' });
  const next = await relaunch(app);
  const views = [...next.views.values()];
  expect(views).toMatchObject([
    { name: 'kept.WAV', dirty: true, disk: 'unchanged' },
    { name: 'other.wav', dirty: true },
  ]);
  expect(await Promise.all(views.map(({ id }) => next.samples(id)))).toEqual([
    [2, 3, 4],
    [2, 3, 9],
  ]);
});

test('an edit that is made after a rename comes back too', async () => {
  const app = await launch();
  const { id } = await app.open(TAKE);
  await app.call('renameFile', { id, name: 'kept' });
  expect(app.unsaved()).toEqual([]);
  await app.edit(id, { kind: 'delete' }, range(0, 1));
  expect([...(await relaunch(app)).views.values()]).toMatchObject([{ name: 'kept.wav', frameCount: 3, stale: false }]);
});

test.each([
  ['other', '"other.wav" already exists'],
  ['', 'needs a name'],
  ['.wav', 'needs a name'],
  ['../up', 'cannot have a slash'],
  ['a\\b', 'cannot have a slash'],
  ['a\0b', 'control characters'],
  ['.hidden', 'would hide the file'],
  ['x'.repeat(300), 'the name is too long'],
])('the name %j is refused, and no file changes', async (name, message) => {
  const app = await launch();
  const { id, path } = await app.open(TAKE);
  app.write('other.wav', 'precious');
  await expect(app.call('renameFile', { id, name })).rejects.toThrow(message);
  expect([app.files(), readFileSync(app.pathOf('other.wav'), 'utf8')]).toEqual([['other.wav', 'take.wav'], 'precious']);
  expect(app.view(id)).toMatchObject({ path, busy: false });
});

test('if the old name cannot be removed, the file keeps only that one', async () => {
  const app = await launch();
  const { id, path } = await app.open(TAKE);
  vi.spyOn(fs, 'unlink').mockRejectedValueOnce(failure('EACCES'));
  await expect(app.call('renameFile', { id, name: 'kept' })).rejects.toThrow('Could not rename "take.wav": permission');
  await app.workspace.checkDisk();
  expect([app.files(), app.view(id)]).toMatchObject([['take.wav'], { path, disk: 'unchanged' }]);
});

test('a symbolic link is renamed itself, and its target is left', async () => {
  const app = await launch();
  symlinkSync(app.write('real.wav', TAKE), app.pathOf('link.wav'));
  const id = await app.workspace.open(app.pathOf('link.wav'));
  await app.call('renameFile', { id, name: 'alias' });
  await app.workspace.checkDisk();
  expect([app.files(), lstatSync(app.pathOf('alias.wav')).isSymbolicLink()]).toEqual([['alias.wav', 'real.wav'], true]);
  expect([app.view(id).disk, await app.samples(id)]).toEqual(['unchanged', [1, 2, 3, 4]]);
});

test('a take goes to the trash only after a question that names it and its unsaved changes', async () => {
  const app = await launch();
  const { id } = await app.open(TAKE);
  await app.edit(id, { kind: 'delete' }, range(0, 1));
  app.willAnswer(CANCEL);
  await expect(app.call('trashFile', { id })).rejects.toThrow('Cancelled');
  expect(app.files()).toEqual(['take.wav']);
  app.willAnswer('Move to Trash');
  await app.call('trashFile', { id });
  expect(app.questions[1]).toMatchObject({
    message: 'Move "take.wav" to the Trash?',
    detail: expect.stringContaining('unsaved changes'),
  });
  expect([app.files(), app.unsaved(), app.views.size, app.recent]).toEqual([[], [], 0, []]);
  expect(readFileSync(join(app.root, 'trash', 'take.wav'))).toEqual(TAKE);
});

test('audio that was pasted elsewhere outlasts its file, the emptying of the trash and a crash', async () => {
  const { app, take } = await withPasteElsewhere();
  app.willAnswer('Move to Trash');
  await app.call('trashFile', { id: take.id });
  rmSync(join(app.root, 'trash'), { recursive: true });
  const next = await relaunch(app);
  expect(await next.samples([...next.views.keys()][0])).toEqual([2, 3, 9]);
});

test('if the file cannot go to the trash, it stays, and so do its tab and its edits', async () => {
  const app = await launch();
  const { id } = await app.open(TAKE);
  await app.edit(id, { kind: 'delete' }, range(0, 1));
  writeFileSync(join(app.root, 'trash'), 'in the way');
  app.willAnswer('Move to Trash');
  await expect(app.call('trashFile', { id })).rejects.toThrow('Could not move "take.wav" to the Trash');
  expect([readdirSync(app.folder), await app.samples(id)]).toEqual([['take.wav'], [2, 3, 4]]);
});

test('a file that another program puts there while the question is up does not go to the trash', async () => {
  const app = await launch();
  const { id } = await app.open(TAKE);
  app.willAnswer(() => (app.write('take.wav', buildWav({ samples: [7] })), 'Move to Trash'));
  await expect(app.call('trashFile', { id })).rejects.toThrow('Another program has changed "take.wav"');
  expect(app.files()).toEqual(['take.wav']);
});

test('a thumbnail has the length and the shape of a WAV, and there is none of a missing file', async () => {
  const app = await launch();
  const path = app.write(
    'shape.wav',
    buildWav({ samples: Array.from({ length: 96_000 }, (_, at) => (at >= 48_000 && at < 72_000 ? -16_384 : 0)) }),
  );
  const peaks = Array.from({ length: 48 }, (_, part) => (part >= 24 && part < 36 ? 0.5 : 0));
  expect(await app.workspace.thumbnailOf(path)).toEqual({ frameCount: 96_000, sampleRate: 48_000, peaks });
  expect(await app.workspace.thumbnailOf(app.pathOf('gone.wav'))).toBeNull();
});
