import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { SettingsStore } from '../../../../src-main/shell/settings';
import { readCounter } from '../../../support/counter';
import { launchWithRecorder, samplesIn } from '../../../support/recording-workspace';
import { temporaryFolder } from '../../../support/temporary';
import { probe } from '../../../support/tools';
import { spansOf } from '../../recording/rig';

/** Every file of a home folder, /HOME, in which Riffle 0.1.0 was stopped with six edited tabs and a take running. */
const LEFT = JSON.parse(readFileSync(join(import.meta.dirname, 'left-by-0.1.0.json'), 'utf8'));

function unpack() {
  const root = temporaryFolder();
  const moved = (line) => line.replaceAll('/HOME', JSON.stringify(root).slice(1, -1));
  const withChecksum = (line) =>
    line.replace(
      /^[0-9a-f]{8} (.*)/,
      (_, json) => `${createHash('sha256').update(json).digest('hex').slice(0, 8)} ${json}`,
    );
  for (const [name, { base64, lines }] of Object.entries(LEFT)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(
      join(root, name),
      lines ? lines.map(moved).map(withChecksum).join('\n') : Buffer.from(base64, 'base64'),
    );
  }
  return root;
}

const tabNamed = (app, name) => [...app.views.values()].find((view) => view.name === name);

test('the edits that 0.1.0 left come back with their history, launch after launch', async () => {
  const root = unpack();
  for (let launches = 0; launches < 2; launches++) {
    const { app, crash } = await launchWithRecorder({ root });
    const samplesOf = (name) => app.samples(tabNamed(app, name).id);
    expect(await samplesOf('saved over.wav')).toEqual([3, -4, 5, -6, 7, -8]);
    expect(await samplesOf('Untitled')).toEqual([3, -4]);
    expect(await samplesOf('saved as.wav')).toEqual([15, 16]);
    expect(await samplesOf('recorded into.wav')).toEqual([21, 22, 0, 1, 1, 1]);
    expect(await samplesOf('imported.flac')).toEqual([33, 34]);
    const { id, ...view } = tabNamed(app, 'saved over.wav');
    expect(view).toMatchObject({ historyIndex: 3, historyLength: 4, markerCount: 1, dirty: true, disk: 'unchanged' });
    await app.call('goToHistory', { id, index: 0 });
    expect(await app.samples(id)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    await app.call('goToHistory', { id, index: 3 });
    await crash();
  }
});

test('a journal from 0.1.0 becomes version 2 with its first new edit, and loses nothing', async () => {
  const root = unpack();
  const journals = () =>
    readdirSync(join(root, 'data/unsaved'))
      .filter((name) => name.endsWith('.journal'))
      .map((name) => readFileSync(join(root, 'data/unsaved', name), 'utf8'))
      .filter((text) => text.includes('"name":"saved as.wav"') || text.includes('/saved as.wav"'));
  const [before] = journals();
  const first = await launchWithRecorder({ root });
  await first.app.effect(tabNamed(first.app, 'saved as.wav').id, 'invert', {}, undefined, [1]);
  const historyLength = tabNamed(first.app, 'saved as.wav').historyLength;
  await first.crash();
  expect(before).toMatch(/^riffle journal 1\n/);
  expect(journals()[0].slice(0, before.length)).toBe(before.replace('journal 1', 'journal 4'));

  const { app } = await launchWithRecorder({ root });
  const { id, ...view } = tabNamed(app, 'saved as.wav');
  expect([await app.samples(id), view.historyLength]).toEqual([[15, -16], historyLength]);
  await app.undo(id);
  expect(await app.samples(id)).toEqual([15, 16]);
});

test('a file that 0.1.0 saved stands in for a first file that is overwritten', async () => {
  const { app } = await launchWithRecorder({ root: unpack() });
  app.write('card.wav', 'something else');
  await app.call('save', { id: tabNamed(app, 'saved as.wav').id });
  expect(samplesIn(app.pathOf('saved as.wav'))).toEqual([15, 16]);
});

test('edits to a file of which 0.1.0 read only the start do not shrink it unasked', async () => {
  const { app } = await launchWithRecorder({ root: unpack() });
  const { id, path, frameCount } = tabNamed(app, 'power loss.wav');
  const before = readFileSync(path);
  app.willAnswer('Save As…', app.pathOf('mended.wav'));
  await app.call('save', { id });
  expect([frameCount, app.questions[0].message]).toEqual([22, 'Saving leaves out 1,156 bytes of "power loss.wav".']);
  expect([readFileSync(path), probe(app.pathOf('mended.wav')).tags.title]).toEqual([before, 'Dawn']);
});

test('the take that 0.1.0 left is finished, with its marker', async () => {
  const { rig, front } = await launchWithRecorder({ root: unpack() });
  expect(spansOf(readCounter(front().path, 'sox'))).toEqual([[2, 152]]);
  expect([probe(front().path).chapters, rig.journals()]).toEqual([[{ start: 100, title: 'Marker 1' }], []]);
});

test('the settings that 0.1.0 left are read', () => {
  const root = unpack();
  const { values } = new SettingsStore(join(root, 'data/settings.json'), (text) => expect.fail(text));
  const chosen = { theme: 'dark', keepMicrophoneLive: false, takeNamePattern: 'Take {n}' };
  expect(values).toMatchObject({ ...chosen, recordingsFolder: `${root}/Riffle`, recent: [`${root}/music/card.wav`] });
});
