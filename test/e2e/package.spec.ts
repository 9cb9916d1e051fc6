import { extractFile, listPackage } from '@electron/asar';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { execFile, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { fallbackFolder } from '../../scripts/fallback-runtime.js';
import { environmentOf, switchesOf } from '../support/app';
import { readCounter, writeCounterFile } from '../support/counter';
import { runsIn } from '../support/editor';
import { expectNativeInput, launchInstalled, packageInto } from '../support/packaged';
import { Booth, expect, expectUnbroken, test } from '../support/recording';
import { ffmpeg, decodeWithFfmpeg, probe, sox } from '../support/tools';

let folder, executable, resources;

test.beforeAll(() => {
  test.setTimeout(600_000);
  folder = realpathSync(mkdtempSync(join(tmpdir(), 'riffle package é ')));
  ({ executable, resources } = packageInto(folder));
});

test.afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

test('the package contains the built app and its notices, and nothing else', () => {
  const archive = join(resources, 'app.asar');
  const paths = listPackage(archive, { isPack: false }).map((path) => path.replaceAll('\\', '/'));
  const built = /^\/dist(?:\/(?:main|preload|package)(?:\/[\w-]+\.[cm]js)?|\/renderer(?:\/.*)?)?$/;
  expect(paths.filter((path) => !built.test(path)).sort()).toEqual(['/assets', '/assets/icon.png', '/package.json']);
  expect(paths.filter((path) => /\.(?:ts|svelte|map)$/.test(path))).toEqual([]);
  expect(readdirSync(resources).filter((name) => /^(?:app|default_app)\b/.test(name))).toEqual(['app.asar']);

  const notices = readFileSync(join(resources, 'THIRD-PARTY-NOTICES.txt'), 'utf8');
  const codecs = ['LAME', 'libmpg123', 'libogg', 'libopus', 'libvorbis', 'codec-parser', 'RNNoise', 'Signalsmith'];
  for (const name of [...codecs, 'koffi', 'svelte', 'valibot', 'electron-log', '@fontsource-variable/inter']) {
    expect(notices).toMatch(new RegExp(`^${name}[ ,]`, 'm'));
  }
  expect(notices).not.toMatch(/^(?:typescript|eslint|vitest) /m);

  const isOnFallback = process.env.ELECTRON_OVERRIDE_DIST_PATH === fallbackFolder;
  const { version } = JSON.parse(extractFile(archive, 'package.json').toString());
  expect(version.endsWith('-test-build')).toBe(isOnFallback);
  expect(existsSync(join(folder, 'TEST-BUILD.txt'))).toBe(isOnFallback);
});

test('the fuses let the executable run only the archive', async () => {
  const wire = await getCurrentFuseWire(executable);
  const state = (name) => wire[FuseV1Options[name]] && String.fromCharCode(wire[FuseV1Options[name]]);
  const off = ['RunAsNode', 'EnableNodeOptionsEnvironmentVariable', 'EnableNodeCliInspectArguments'];
  expect(off.map(state)).toEqual(['0', '0', '0']);
  expect(['OnlyLoadAppFromAsar', 'EnableEmbeddedAsarIntegrityValidation'].map(state)).toEqual(['1', '1']);
  expect(state('GrantFileProtocolExtraPrivileges')).toBe('0');
});

test.describe('with no display and no Node', () => {
  const options = (home) => ({ cwd: home, env: environmentOf(home, { DISPLAY: '', PATH: '' }), encoding: 'utf8' });

  test('the package runs the subcommands', ({ home }) => {
    const riffle = (...args) => spawnSync(executable, [...switchesOf(home), ...args], options(home));
    writeCounterFile(join(home, 'a.wav'), 96_000);
    expect(riffle('convert', 'a.wav', 'b é.flac', '--start', '1').status).toBe(0);
    expect(runsIn(join(home, 'b é.flac'))).toEqual([[48_000, 96_000]]);
    expect(JSON.parse(riffle('info', 'b é.flac', '--json').stdout)).toMatchObject({ frames: 48_000 });
    expect(JSON.parse(riffle('stats', 'a.wav', '--json').stdout).peakDb).toBeCloseTo(0, 1);
    expect(riffle('split', 'a.wav', 'clips', '--on-silence').stdout.trim()).toBe(join('clips', 'a-01.wav'));
    expect(riffle('--version').stdout.trim()).toMatch(/^riffle \d/);
    expect(riffle('info', 'none.wav')).toMatchObject({ status: 1, stderr: expect.stringContaining('does not exist') });
    expect(riffle('convert', 'a.wav')).toMatchObject({ status: 2, stderr: expect.stringContaining('is missing') });
  });

  test('subcommands that load a codec always end, also when several share the cores', async ({ home }) => {
    sox('-n', '-r', '48000', '-c', '2', '-b', '16', join(home, 'a.wav'), 'synth', '1', 'sine', '440', 'gain', '-6');
    ffmpeg('-i', join(home, 'a.wav'), join(home, 'a.mp3'));
    const args = [...switchesOf(home), 'info', 'a.mp3', '--json'];
    for (let round = 0; round < 8; round++) {
      const runs = [1, 2, 3, 4].map(() =>
        promisify(execFile)(executable, args, { ...options(home), timeout: 60_000, killSignal: 'SIGKILL' }),
      );
      for (const { stdout } of await Promise.all(runs)) expect(JSON.parse(stdout).frames).toBe(48_000);
    }
  });

  test('Ctrl+C stops a subcommand, which leaves no file', async ({ home }) => {
    test.skip(process.platform === 'win32', 'Windows has no signals.');
    sox('-n', '-r', '48000', '-b', '16', join(home, 'a.wav'), 'synth', '900', 'pinknoise');
    const child = spawn(executable, [...switchesOf(home), 'convert', 'a.wav', 'b.mp3'], options(home));
    const outputs = () => readdirSync(home).filter((name) => /\.(tmp|mp3)$/.test(name));
    await expect.poll(outputs, { intervals: [20] }).toHaveLength(1);
    child.kill('SIGINT');
    expect([await once(child, 'exit'), outputs()]).toEqual([[null, 'SIGINT'], []]);
  });
});

test('outside the checkout, it opens a file, trims it and saves it', async ({ home }) => {
  const [first, second] = ['first.wav', 'second one.wav'].map((name) => writeCounterFile(join(home, name), 96_000));
  const riffle = await launchInstalled([executable], home, { args: [first] });
  try {
    await expect(riffle.tab('first.wav')).toBeVisible();
    execFileSync(executable, [...switchesOf(home), basename(second)], { cwd: home, env: environmentOf(home) });
    await expect(riffle.tab('second one.wav')).toHaveAttribute('aria-selected', 'true');
    await riffle.trimAndSave(second, 1000, 50_000);
    expect(runsIn(second)).toEqual([[1000, 50_000]]);
    expect(riffle.pageErrors).toEqual([]);
  } finally {
    await riffle.kill();
  }
});

test('outside the checkout, it records, trims, saves, exports MP3 and opens that', async ({ home, pulse }) => {
  await pulse.plugCounter();
  const riffle = await launchInstalled([executable], home, { env: pulse.env });
  try {
    const booth = new Booth(riffle);
    await booth.hearing();
    const take = await booth.record();
    await booth.recordMore(take, 1);
    await booth.stop();
    await expect(riffle.tab(basename(take))).toBeVisible();
    const { first } = expectUnbroken(take);

    await riffle.trimAndSave(take, 4800, 52_800);
    expect(runsIn(take)).toEqual([[first + 4800, first + 52_800]]);
    expect(readCounter(take, 'sox')).toEqual(readCounter(take, 'ffmpeg'));

    const mp3 = join(home, 'note.mp3');
    await riffle.command('Export…');
    await riffle.page.getByRole('dialog', { name: 'Export' }).getByLabel('Format').selectOption('MP3');
    await riffle.page.getByRole('button', { name: 'Export…' }).click();
    await riffle.answerFileDialog('^Export', mp3);
    await expect(riffle.page.getByRole('region', { name: 'Notices' })).toContainText('note.mp3');
    expect(probe(mp3).codec).toBe('mp3');
    expect(decodeWithFfmpeg(mp3).length / 2).toBe(48_000);

    await riffle.page.keyboard.press('Control+o');
    await riffle.answerFileDialog('^Open', mp3);
    await expect(riffle.tab('note.mp3')).toBeVisible();
    expect(riffle.pageErrors).toEqual([]);
  } finally {
    await riffle.kill();
  }
});

test('outside the checkout, it records an interface', ({ home, pulse }) =>
  expectNativeInput([executable], home, pulse));
