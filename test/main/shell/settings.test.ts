import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { SettingsStore } from '../../../src-main/shell/settings';
import { temporaryFolder } from '../../support/temporary';

function open(content?: string) {
  const folder = temporaryFolder();
  const file = join(folder, 'settings.json');
  if (content !== undefined) writeFileSync(file, content);
  const warnings = [];
  return { folder, file, warnings, store: new SettingsStore(file, (text) => warnings.push(text)) };
}

/** Every key of version 1, none at its default. Each later release must read all of it. */
const VERSION_1 = {
  inputDeviceId: 'a1',
  inputDeviceLabel: 'USB microphone',
  inputChannels: 'left',
  takeDepth: 'f32',
  capturePath: 'direct',
  keepMicrophoneLive: false,
  takeNamePattern: 'Take {date}',
  preRecordSeconds: 5,
  startOnSound: true,
  pauseOnSilence: true,
  soundThresholdDb: -30,
  pauseAfterSeconds: 4,
  theme: 'dark',
  interfaceScale: 1.25,
  timeFormat: 'frames',
  followPlayhead: false,
  snapToZero: true,
  crossfadeMs: 5,
  dither: false,
  outputDeviceId: 'b2',
  panel: 'history',
  panelOpen: false,
  spectrogramScale: 'linear',
  silenceThresholdDb: -50,
  silenceSeconds: 1,
  silencePaddingSeconds: 0.25,
  regionTemplate: '{label}',
  exportFormat: 'opus',
  mp3BitrateKbps: 320,
  opusBitrateKbps: 48,
  keys: { trim: ['T'] },
  recordingsFolder: '/takes',
  lastFolder: '/clips',
  recent: ['/takes/one.wav'],
  window: { x: 10, y: 20, width: 900, height: 600, maximized: true },
};

test('version 1 settings open whole', () => {
  const { store, warnings } = open(JSON.stringify({ version: 1, ...VERSION_1 }));
  expect(store.values).toMatchObject(VERSION_1);
  expect(warnings).toEqual([]);
});

test('a first launch has defaults and no warning, and stores only what is changed', async () => {
  const { store, file, warnings } = open();
  expect(store.values).toMatchObject({ crossfadeMs: 0, preRecordSeconds: 0, dither: true });
  store.set({ theme: 'dark' });
  store.set({ dither: false });
  await store.flush();
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({ version: 1, theme: 'dark', dither: false });
  expect(warnings).toEqual([]);
});

test('one bad value costs only itself, and what a later release wrote is kept', async () => {
  const { store, file } = open('\uFEFF{"version": 2, "theme": "sepia", "dither": false, "later": [1]}');
  expect(store.values).toMatchObject({ theme: 'system', dither: false });
  store.set({ panelOpen: false });
  await store.flush();
  expect(JSON.parse(readFileSync(file, 'utf8'))).toMatchObject({ version: 2, theme: 'sepia', later: [1] });
});

test.each(['', '{"version": 1, "theme": "da', 'null', '[]', '\0\0\0'])(
  'damaged settings %j are set aside',
  (content) => {
    const { store, folder, warnings } = open(content);
    const [aside] = readdirSync(folder);
    expect(store.values.theme).toBe('system');
    expect(readFileSync(join(folder, aside), 'utf8')).toBe(content);
    expect(warnings).toEqual([expect.stringContaining(`kept as "${aside}"`)]);
  },
);

test('a failed write is reported', async () => {
  const { file } = open('{"version": 1}');
  const warnings = [];
  const store = new SettingsStore(join(file, 'under-a-file.json'), (text) => warnings.push(text));
  store.set({ theme: 'dark' });
  await store.flush();
  expect(warnings.at(-1)).toMatch(/^Could not save your preferences/);
});

test('a change applies and is announced at once, and is on disk after a flush', async () => {
  const { store, file } = open();
  const listener = vi.fn();
  store.onChange(listener);
  store.set({ lastFolder: '/takes' });
  expect(store.values).toMatchObject({ lastFolder: '/takes' });
  expect(listener).toHaveBeenCalledOnce();
  await store.flush();
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({ version: 1, lastFolder: '/takes' });
});
