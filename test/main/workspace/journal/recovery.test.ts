import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import fs from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { journalLine } from '../../../../src-main/workspace/journal/journal-format';
import { engineBundle } from '../../../support/engine-bundle';
import { eventually, launch, range, type Launched } from '../../../support/scripted-workspace';
import { temporaryFolder } from '../../../support/temporary';
import { sox } from '../../../support/tools';
import { buildWav, chunk, infoChunk } from '../../../support/wav-builder';

afterEach(() => void vi.restoreAllMocks());

const wavOf = (samples: number[]) => buildWav({ samples, after: [chunk('abcd', 'odd')] });
const FIRST = wavOf([1, 2, 3, 4]);

async function restored(root: string) {
  const app = await launch(root);
  await app.workspace.restore();
  return { app, id: [...app.views.keys()][0] };
}

/** Stops with unsaved edits, and lets `between` do its worst before the next launch. */
async function relaunch(app: Launched, between: (journal: string) => void = () => undefined) {
  await app.workspace.dispose();
  between(
    join(
      app.root,
      'data/unsaved',
      app.unsaved().find((name) => name.endsWith('.journal'))!,
    ),
  );
  return restored(app.root);
}

async function edited() {
  const app = await launch();
  const { id, path } = await app.open(FIRST);
  await app.edit(id, { kind: 'delete' }, range(0, 1));
  await app.effect(id, 'invert', {}, range(0, 2));
  return { app, id, path };
}

function setAside({ root }: Launched) {
  const folder = join(root, 'data/set-aside');
  return readdirSync(join(folder, readdirSync(folder)[0]))
    .map((name) => name.split('.')[1])
    .sort();
}

test.each([
  { moment: 'before the rename', onDisk: FIRST, dirty: true, litter: 1 },
  { moment: 'after the rename', onDisk: wavOf([-2, -3, 4]), dirty: true, litter: 0 },
  { moment: 'after the save', onDisk: wavOf([-2, -3, 4]), dirty: false, litter: 0 },
])(
  'killed $moment, the file is whole and the edits and the first bytes come back',
  async ({ moment, onDisk, dirty, litter }) => {
    const root = temporaryFolder();
    const path = join(root, 'music/take.wav');
    mkdirSync(join(root, 'music'));
    writeFileSync(path, FIRST);
    const { workspacePath, workerPath } = await engineBundle();
    const child = spawnSync(process.execPath, [
      join(import.meta.dirname, 'crash.js'),
      workspacePath,
      workerPath,
      root,
      moment,
    ]);
    // Windows has no signals, and a process that is killed there ends with status 1.
    const killed = process.platform === 'win32' ? { signal: null, status: 1 } : { signal: 'SIGKILL' };
    expect({ ...child, stderr: child.stderr.toString() }).toMatchObject({ ...killed, stderr: '' });
    expect([readFileSync(path), readdirSync(join(root, 'music')).length]).toEqual([onDisk, 1 + litter]);

    const { app, id } = await restored(root);
    expect([app.files(), app.view(id).dirty, await app.samples(id)]).toEqual([['take.wav'], dirty, [-2, -3, 4]]);
    expect(app.noticeTexts()).toEqual([expect.stringMatching(/^Restored .* "take.wav"/)]);
    await app.call('goToHistory', { id, index: 0 });
    if (moment === 'after the rename') app.willAnswer('Replace');
    await app.call('save', { id });
    expect(readFileSync(path)).toEqual(FIRST);
    await app.workspace.closeAll();
    expect(app.unsaved()).toEqual([]);
  },
);

test('every kind of edit comes back, with its redo, launch after launch', async () => {
  const { app, id } = await edited();
  await app.edit(id, { kind: 'addMarkers', markers: [{ start: 1, length: 1, label: 'línea\n二' }] });
  await app.edit(id, { kind: 'setTag', key: 'INAM', value: 'Wren' });
  await app.edit(id, { kind: 'setBroadcast', key: 'originator', value: 'Me' });
  await app.edit(id, { kind: 'setLoops', loops: [range(0, 2)] });
  await app.edit(id, { kind: 'convert', channels: 'stereo', encoding: 's24' });
  await app.effect(id, 'invert', {}, range(0), [1]);
  await app.edit(id, { kind: 'silence' }, range(0, 3));
  await app.undo(id);
  const describe = async (each: Launched, id: string) => [
    await each.samples(id),
    await each.call('getMarkers', { id }),
    await each.call('getFileInfo', { id }),
    await each.call('getHistory', { id, first: 0, count: 99 }),
    each.view(id).encodingLabel,
  ];
  const before = await describe(app, id);
  const second = await relaunch(app);
  expect(await describe(second.app, second.id)).toEqual(before);

  await second.app.edit(second.id, { kind: 'delete' }, range(0, 2));
  const third = await relaunch(second.app);
  expect(await third.app.samples(third.id)).toEqual([4, -4]);
});

test('new and imported documents come back, and share scratch until the last one closes', async () => {
  const app = await launch();
  sox(app.write('a.wav', FIRST), app.pathOf('a.flac'));
  const id = await app.workspace.open(app.pathOf('a.flac'));
  await app.edit(id, { kind: 'cut' }, range(0, 2));
  await app.call('pasteAsNew', {});
  const { app: next } = await relaunch(app);
  const [flac, fresh] = next.views.values();
  expect([flac.container, await next.samples(flac.id), fresh.name]).toEqual(['FLAC', [3, 4], 'Untitled']);
  next.willAnswer("Don't Save", "Don't Save");
  await next.call('closeDocument', { id: flac.id });
  expect(await next.samples(fresh.id)).toEqual([1, 2]);
  await next.call('closeDocument', { id: fresh.id });
  expect(next.unsaved()).toEqual([]);
});

test('edits to a file that another program deleted or replaced while it was open come back', async () => {
  const { app, path } = await edited();
  rmSync(path);
  await app.workspace.checkDisk();
  await eventually(() => app.seen.jobs).toEqual([]);
  const next = await relaunch(app);
  expect([next.app.view(next.id).disk, await next.app.samples(next.id)]).toEqual(['missing', [-2, -3, 4]]);
});

test('a last line that was cut short costs only that edit', async () => {
  const { app, id } = await relaunch((await edited()).app, (journal) =>
    appendFileSync(journal, '0123abcd {"type":"cha'),
  );
  await app.edit(id, { kind: 'delete' }, range(0, 1));
  const next = await relaunch(app);
  expect(await next.app.samples(next.id)).toEqual([-3, 4]);
});

test.each([
  ['is damaged', (text: string) => text.replace('"end":1', '"end":2')],
  ['is damaged', () => '\0\0\0\0'],
  ['newer version', (text: string) => text.replace('journal 4', 'journal 5')],
])('a journal that cannot be used is set aside with its audio: %s', async (words, spoil) => {
  const before = await edited();
  await before.app.effect(before.id, 'reverse');
  const { app } = await relaunch(before.app, (path) => writeFileSync(path, spoil(readFileSync(path, 'utf8'))));
  expect([app.views.size, app.unsaved(), setAside(app)]).toEqual([0, [], ['journal', 'wav']]);
  expect(app.noticeTexts()).toEqual([expect.stringContaining(words)]);
});

test('edits are never laid over a file that has changed since', async () => {
  const before = await edited();
  await before.app.renderToScratch(before.id, range(0, 2));
  const { app, id } = await relaunch(before.app, () => writeFileSync(before.path, wavOf([5, 6, 7, 8])));
  expect(app.view(id)).toMatchObject({ stale: true, loss: { name: 'take.wav', cause: 'overwritten' } });
  await expect(app.call('save', { id })).rejects.toThrow('has overwritten');
  await app.call('silenceLostAudio', { id, selection: range(0) });
  expect([await app.samples(id), readFileSync(before.path)]).toEqual([[-2, -3, 0], wavOf([5, 6, 7, 8])]);
});

test('edits to a file whose tags another program changed after the crash can be made to it again', async () => {
  const before = await edited();
  const tagged = buildWav({ samples: [1, 2, 3, 4], after: [infoChunk({ INAM: 'Theirs' })] });
  const { app, id } = await relaunch(before.app, () => writeFileSync(before.path, tagged));
  app.willAnswer('Reload and Keep Edits');
  await app.call('reloadDocument', { id });
  await app.call('save', { id });
  expect(readFileSync(before.path)).toEqual(buildWav({ samples: [-2, -3, 4], after: [infoChunk({ INAM: 'Theirs' })] }));
});

test('edits wait for a drive that is not connected', async () => {
  const before = await edited();
  await before.app.renderToScratch(before.id, range(0, 2));
  const away = await relaunch(before.app, () => renameSync(before.path, `${before.path}.away`));
  expect([away.app.views.size, away.app.noticeTexts()]).toEqual([0, [expect.stringContaining('is missing')]]);
  const { app, id } = await relaunch(away.app, () => renameSync(`${before.path}.away`, before.path));
  expect(await app.samples(id)).toEqual([-2, -3, 4]);
});

test('edits that wait for their first file come back with the file that they were saved to', async () => {
  const before = await edited();
  const saved = before.app.pathOf('saved.wav');
  before.app.willAnswer(saved);
  await before.app.call('saveAs', { id: before.id });
  await before.app.edit(before.id, { kind: 'delete' }, range(0, 1));
  const { app } = await relaunch(before.app, () => {
    rmSync(before.path);
    renameSync(saved, `${saved}.away`);
  });
  expect(app.views.size).toBe(0);
  renameSync(`${saved}.away`, saved);
  await app.workspace.checkDisk();
  expect(await app.samples([...app.views.keys()][0])).toEqual([-3, 4]);
});

test('scratch that nothing needs is removed: a forgotten redo at once, and strays at the next launch', async () => {
  const { app, id } = await edited();
  await app.effect(id, 'reverse');
  await app.call('goToHistory', { id, index: 1 });
  await app.edit(id, { kind: 'delete' }, range(0, 1));
  await eventually(app.unsaved).toEqual([expect.stringMatching(/journal$/)]);
  const next = await relaunch(app, (journal) => writeFileSync(join(journal, '../123.wav'), 'half a render'));
  expect([next.app.unsaved(), await next.app.samples(next.id)]).toEqual([[expect.stringMatching(/journal$/)], [3, 4]]);
});

test('a failed journal write is told once, and made good when there is room again', async () => {
  const app = await launch();
  const { id } = await app.open(FIRST);
  const open = vi.spyOn(fs, 'open').mockRejectedValue(Object.assign(new Error('full'), { code: 'ENOSPC' }));
  for (let count = 0; count < 2; count++) await app.edit(id, { kind: 'delete' }, range(0, 1));
  await eventually(() => open.mock.calls.length).toBeGreaterThan(1);
  expect(app.noticeTexts()).toEqual([expect.stringMatching(/the disk is full.*save soon/)]);
  open.mockRestore();
  await app.edit(id, { kind: 'delete' }, range(0, 1));
  const next = await relaunch(app);
  expect(await next.app.samples(next.id)).toEqual([4]);
});

test('a version 1 journal and save note open', async () => {
  const root = temporaryFolder();
  const unsaved = join(root, 'data/unsaved');
  mkdirSync(unsaved, { recursive: true });
  mkdirSync(join(root, 'music'));
  writeFileSync(join(root, 'music/.riffle-1-0123abcd.tmp'), '');
  writeFileSync(join(unsaved, 'a.saving'), `{"version":1,"folder":${JSON.stringify(join(root, 'music'))},"pid":1}`);
  writeFileSync(join(unsaved, 'a.journal'), readFileSync(join(import.meta.dirname, 'version-1.journal')));
  writeFileSync(join(unsaved, '7.wav'), FIRST);
  utimesSync(join(unsaved, '7.wav'), 1000, 1000);

  const { app, id } = await restored(root);
  expect(app.view(id)).toMatchObject({
    name: 'old.wav',
    disk: 'missing',
    encoding: 's24',
    historyIndex: 2,
    historyLength: 3,
  });
  expect([await app.samples(id), app.files()]).toEqual([[1, 0, 4, 3, 4], []]);
  expect(await app.call('getMarkers', { id })).toEqual([{ id: 1, start: 1, length: 2, label: 'Wren', note: 'faint' }]);
});

test('tags that a version 1 journal recorded as Western text are not saved garbled', async () => {
  const app = await launch();
  const title = Buffer.from('d0e0f1f1e2e5f2', 'hex');
  const { id, path } = await app.open(buildWav({ samples: [1], after: [infoChunk({ INAM: title })] }));
  await app.edit(id, { kind: 'setTag', key: 'IART', value: 'Me' });
  const next = await relaunch(app, (journal) => {
    const entries = readFileSync(journal, 'utf8').split('\n').slice(1, -1);
    const asVersion1 = entries.map((line) => {
      const entry = JSON.parse(line.slice(9).replace('Рассвет', 'Ðàññâåò'));
      return journalLine({ ...entry, opening: undefined });
    });
    writeFileSync(journal, `riffle journal 1\n${asVersion1.join('')}`);
  });
  await next.app.call('save', { id: next.id });
  expect(readFileSync(path)).toEqual(buildWav({ samples: [1], after: [infoChunk({ INAM: title, IART: 'Me' })] }));
});
