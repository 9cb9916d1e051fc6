import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { writeCounterFile } from '../support/counter';
import { runsIn } from '../support/editor';
import { expectWideUnbroken, plugInterface, WIDE_RATE } from '../support/interface';
import { PULSE_RATE as RATE } from '../support/pulse';
import { expect, expectUnbroken, test } from '../support/recording';
import { decodeWithSox, probe, synth } from '../support/tools';

const timeReferenceOf = (path) => Number(probe(path).tags.time_reference);

test('a take goes on in new files, by length and on a key, and each has its twin on the second drive', async ({
  pulse,
  enter,
  home,
}) => {
  await plugInterface(pulse);
  const second = join(home, 'second');
  mkdirSync(second);
  const settings = { inputChannels: 'all', newFile: 'minutes', newFileMinutes: 0.025, takeNamePattern: 'part {n}' };
  const booth = await enter({ settings });
  const { page } = booth.riffle;
  await booth.riffle.menu('preferences');
  await page.getByRole('tab', { name: 'Recording' }).click();
  await booth.riffle.answer(second);
  await page.getByRole('button', { name: /Choose a folder for the copy/ }).click();
  await booth.shows(/Both copies are on one drive/);
  await booth.press('Escape');
  await booth.press('r');
  await booth.shows('Two copies');
  await booth.shows('File 2');
  await booth.press('n');
  await expect.poll(() => booth.takes().length).toBeGreaterThan(3);
  await booth.stop();

  const paths = booth.takes().sort();
  await booth.shows(`The take is in ${paths.length} files`);
  await booth.opened(paths.at(-1));
  const parts = await Promise.all(paths.map((path) => expectWideUnbroken(path)));
  const lengths = parts.map(({ first, end }) => end - first);
  expect(parts.slice(1).map(({ first }) => first)).toEqual(parts.slice(0, -1).map(({ end }) => end));
  expect(lengths[0]).toBe(1.5 * WIDE_RATE);
  expect(lengths.slice(0, -1).filter((length) => length < 1.5 * WIDE_RATE)).toHaveLength(1);
  const day = 86_400 * WIDE_RATE;
  const stamps = paths.map((path) => (timeReferenceOf(path) - timeReferenceOf(paths[0]) + day) % day);
  expect(stamps).toEqual(parts.map(({ first }) => first - parts[0].first));
  expect(readdirSync(second).sort()).toEqual(paths.map((path) => basename(path)));
  for (const path of paths) expect(readFileSync(join(second, basename(path))).equals(readFileSync(path))).toBe(true);
});

test('another tab is edited, played and saved during a take, whose marker is named as it is dropped', async ({
  pulse,
  enter,
  home,
}) => {
  await pulse.plugCounter();
  const file = writeCounterFile(join(home, 'other.wav'), 60 * RATE);
  const booth = await enter({ args: [file] });
  const { riffle } = booth;
  await booth.opened(file);
  const path = await booth.record();
  await booth.press('Shift+M');
  await riffle.page.getByLabel('Marker name').pressSequentially('Rain stops, birds');
  await booth.expectAccessible();
  await booth.press('Enter');

  await riffle.page.getByRole('tab', { name: 'other.wav' }).click();
  await riffle.select('1', '50');
  await booth.press('Control+t');
  await booth.press('Control+s');
  await expect.poll(() => probe(file).frameCount).toBe(49 * RATE);
  const speaker = await pulse.recordSpeaker();
  await booth.press('Space');
  await expect.poll(() => speaker.heard().some((byte) => byte !== 0)).toBe(true);
  await booth.press('Space');
  await booth.recordMore(path, 0.3);
  await booth.press('Control+PageDown');
  await booth.inPhase('Recording');
  await booth.press('Control+PageDown');
  await expect(booth.view).toBeHidden();
  await booth.press('Shift+Space');
  await booth.opened(path);
  expectUnbroken(path);
  expect(runsIn(file)).toEqual([[RATE, 50 * RATE]]);
  expect(probe(path).chapters.map(({ title }) => title)).toEqual(['Rain stops, birds']);
});

test('system-wide keys record and stop while the window is hidden, and one key can do both', async ({
  pulse,
  enter,
}) => {
  await pulse.plugCounter();
  const booth = await enter({ settings: { systemStopKey: 'Ctrl+Alt+K' } });
  const { page, app } = booth.riffle;
  await booth.riffle.menu('preferences');
  await page.getByRole('tab', { name: 'Recording' }).click();
  await page.getByRole('button', { name: 'System-wide key for Record: None' }).click();
  await booth.press('j');
  await booth.shows('Hold Ctrl or Alt too, or use a function key.');
  await booth.press('Control+Alt+j');
  await booth.press('Escape');
  await expect.poll(() => booth.riffle.menuItem('record')).toMatchObject({ enabled: true });
  await expect.poll(() => app.evaluate(({ globalShortcut }) => globalShortcut.isRegistered('Ctrl+Alt+J'))).toBe(true);
  await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].hide());
  execFileSync('xdotool', ['key', 'ctrl+alt+j']);
  await expect.poll(() => booth.takes()).toHaveLength(1);
  const [path] = booth.takes();
  await booth.recordMore(path, 0.3);
  execFileSync('xdotool', ['key', 'ctrl+alt+k']);
  await booth.opened(path);
  expectUnbroken(path);

  await page.evaluate(() => window.riffle.call('setPreferences', { changes: { systemStopKey: 'Ctrl+Alt+J' } }));
  execFileSync('xdotool', ['key', 'ctrl+alt+j']);
  await expect.poll(() => booth.takes()).toHaveLength(2);
  execFileSync('xdotool', ['key', 'ctrl+alt+j']);
  await booth.opened(booth.takes().find((each) => each !== path));
});

test('a stereo take with sound on one side can be made mono', async ({ pulse, enter, home }) => {
  await pulse.plug();
  const tone = synth(join(home, 'tone.wav'), '120 sine 1000 remix 1v0.0005 1v0.5');
  const booth = await enter();
  void pulse.feed(tone);
  await expect(booth.input.getByRole('meter').last()).toHaveAttribute('aria-valuetext', /Peak/);
  const path = await booth.record();
  await booth.stop();
  const right = decodeWithSox(path).filter((_, index) => index % 2 === 1);
  await booth.shows('This take has sound only on the right.');
  await booth.riffle.page.getByRole('button', { name: 'Make Mono' }).click();
  await expect.poll(() => booth.riffle.title()).toMatch(/^\*/);
  await booth.riffle.menu('save');
  await booth.opened(path);
  expect(decodeWithSox(path)).toEqual(right);
});
