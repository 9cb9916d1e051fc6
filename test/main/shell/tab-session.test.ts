import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RiffleError } from '../../../src-main/core/error';
import { TabSession } from '../../../src-main/shell/tab-session';
import { temporaryFolder } from '../../support/temporary';

const VIEW = {
  anchor: 9,
  head: 4,
  channels: [1],
  band: null,
  zoom: { start: 2.5, framesPerPixel: 3 },
  gain: 2,
  firstChannel: 0,
  mode: 'both',
  frequencyZoom: null,
};

/** A session whose workspace opens any path but those with "gone" in them, under the path as its id. */
function start(stored?: unknown, isEnabled = true) {
  const file = join(temporaryFolder(), 'session.json');
  if (stored) writeFileSync(file, typeof stored === 'string' ? stored : JSON.stringify(stored));
  const [events, notices] = [[], []];
  const session = new TabSession(file, {
    emit: (...event) => events.push(event),
    notify: ({ text }) => notices.push(text),
    isEnabled: () => isEnabled,
  });
  async function open(path) {
    if (path.includes('gone')) throw new RiffleError('ENOENT', 'Not there');
    session.follow('document', { id: path, path });
    return path;
  }
  const written = () => session.flush().then(() => JSON.parse(readFileSync(file, 'utf8')));
  return { file, session, events, notices, open, written };
}

test('version 1 brings back its tabs in order, with their views and the one in front', async () => {
  const tabs = [
    { path: '/a.wav', view: VIEW, isFront: true },
    { path: '/gone.wav' },
    { path: '/b.wav', view: { from: 'a later release' } },
  ];
  const { session, events, notices, open, written } = start({ version: 1, tabs });
  await session.restore({ open });
  expect(events).toEqual([
    ['tabView', { id: '/a.wav', view: VIEW }],
    ['showDocument', { id: '/a.wav' }],
  ]);
  expect(notices).toEqual(['Open last time, and no longer there: "gone.wav".']);
  expect(await written()).toMatchObject({ version: 1, tabs: [{ path: '/a.wav', view: VIEW }, { path: '/b.wav' }] });
});

test('a file that the launch was asked for stays in front', async () => {
  const { session, events, open } = start({ version: 1, tabs: [{ path: '/a.wav', isFront: true }] });
  session.follow('showDocument', { id: 'asked' });
  await session.restore({ open });
  expect(events).toEqual([]);
});

test('a tab that the user closes is forgotten, and one that quitting closes is not', async () => {
  const { session, open, written } = start();
  await session.restore({ open });
  for (const path of ['/a.wav', '/b.wav']) await open(path);
  session.follow('document', { id: 'untitled', path: null });
  session.follow('documentClosed', { id: '/a.wav' });
  session.setQuitting(true);
  session.follow('documentClosed', { id: '/b.wav' });
  expect((await written()).tabs.map(({ path }) => path)).toEqual(['/b.wav']);
});

test('quitting before the tabs are back keeps them for the next launch', async () => {
  const { session, open, written } = start({ version: 1, tabs: [{ path: '/a.wav' }, { path: '/b.wav' }] });
  await session.restore({ open: (path) => (session.setQuitting(true), open(path)) });
  expect((await written()).tabs.map(({ path }) => path)).toEqual(['/a.wav', '/b.wav']);
});

test('with the preference off, nothing comes back and nothing is recorded', async () => {
  const { session, open, written } = start({ version: 1, tabs: [{ path: '/a.wav' }] }, false);
  await session.restore({ open });
  await open('/b.wav');
  expect(await written()).toEqual({ version: 1, tabs: [] });
});

test('a damaged list, and one that cannot be written, are each reported once', async () => {
  const damaged = start('{"version": 1, "tabs": [');
  await damaged.session.restore(damaged);
  expect(damaged.notices).toEqual([expect.stringContaining('could not be read')]);
  await damaged.session.flush();

  const { file, session, notices, open } = start();
  await session.restore({ open });
  mkdirSync(file);
  for (const path of ['/a.wav', '/b.wav']) await open(path).then(() => session.flush());
  expect(notices).toEqual([expect.stringContaining('Could not remember the open files')]);
});
