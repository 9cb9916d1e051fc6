import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, cpSync, openSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { temporaryFile, temporaryFolder } from '../../support/temporary';
import { buildWav, markerChunks } from '../../support/wav-builder';
import { encodedByFfmpeg } from '../formats/signals';
import { CLI, counting, expectFailure, ROOT } from './program';

/** Hours of audio that take no space, so that the work is still running whenever a test gets to it. */
function endlessWav() {
  const header = buildWav();
  header.writeUInt32LE(2 ** 31 + 36, 4);
  header.writeUInt32LE(2 ** 31, 40);
  const path = temporaryFile(header);
  truncateSync(path, 2 ** 31 + 44);
  return path;
}

function start(program, args, options = {}) {
  const child = spawn(program, args, options);
  onTestFinished(() => void child.kill());
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name]?.on('data', (bytes) => (output[name] += bytes));
  return { child, output, ended: once(child, 'close') };
}

const eventually = (check) => vi.waitFor(check, { timeout: 100_000 });

test.skipIf(process.platform === 'win32').each(['SIGINT', 'SIGTERM'])(
  '%s ends the work and leaves no litter',
  async (signal) => {
    const folder = temporaryFolder();
    const { child, output, ended } = start(process.execPath, [CLI, 'convert', endlessWav(), join(folder, 'out.mp3')]);
    await eventually(() => expect(readdirSync(folder)).toHaveLength(1));
    child.kill(signal);
    expect(await ended).toEqual([null, signal]);
    expect([readdirSync(folder), output.stderr]).toEqual([[], '']);
  },
);

test.runIf(process.platform === 'linux')('a terminal gets a progress bar, which Ctrl+C erases', async () => {
  const folder = temporaryFolder();
  const env = {
    ...process.env,
    TERM: 'xterm',
    NODE: process.execPath,
    CLI,
    IN: endlessWav(),
    OUT: join(folder, 'out.mp3'),
  };
  const { child, output, ended } = start('script', ['-qec', 'exec "$NODE" "$CLI" convert "$IN" "$OUT"', '/dev/null'], {
    env,
  });
  await eventually(() => expect(output.stdout).toMatch(/Converting \d+% \[[#-]+\]/));
  child.stdin.write('\x03');
  expect(await ended).toEqual([130, null]);
  expect([output.stdout.slice(-4), readdirSync(folder)]).toEqual(['\r\x1b[K', []]);
});

test('the decoded copy of a compressed file is removed', () => {
  const scratch = temporaryFolder();
  const env = { ...process.env, TMPDIR: scratch, TEMP: scratch };
  expect(spawnSync(process.execPath, [CLI, 'stats', encodedByFfmpeg('a.flac').path], { env }).status).toBe(0);
  expect(readdirSync(scratch)).toEqual([]);
});

test('a closed pipe is no error, and the work is finished', async () => {
  const input = temporaryFile(
    buildWav({ samples: counting(0, 30), after: [markerChunks([{ start: 10 }, { start: 20 }])] }),
  );
  const folder = temporaryFolder();
  const { child, output, ended } = start(process.execPath, [CLI, 'split', input, folder]);
  child.stdout.destroy();
  expect([await ended, output.stderr, readdirSync(folder).length]).toEqual([[0, null], '', 3]);
});

test.runIf(process.platform === 'linux')('output that cannot be written is status 1', () => {
  const full = openSync('/dev/full', 'w');
  const { status, stderr } = spawnSync(process.execPath, [CLI, '--help'], {
    stdio: ['ignore', full, 'pipe'],
    encoding: 'utf8',
  });
  closeSync(full);
  expectFailure({ status, stdout: '', stderr }, 1, /disk is full/);
});

describe('the installed command', () => {
  /** A copy with no node_modules, whose launcher only prints what it is asked to open. */
  function install() {
    const folder = temporaryFolder();
    for (const path of ['package.json', 'scripts', 'dist/main'])
      cpSync(join(ROOT, path), join(folder, path), { recursive: true });
    writeFileSync(join(folder, 'scripts/launch.js'), `export const launch = (args) => console.log('window', ...args);`);
    for (const name of ['info', 'take', '-odd.wav']) writeFileSync(join(folder, name), buildWav());
    return (...args) => spawnSync(process.execPath, ['scripts/riffle.js', ...args], { cwd: folder, encoding: 'utf8' });
  }

  test('files, or nothing, open the window', () => {
    const riffle = install();
    for (const args of [[], ['take', 'gone.wav'], ['-odd.wav'], ['--disable-gpu', 'file:///a.wav'], ['--', '--help']]) {
      expect(riffle(...args).stdout).toBe(`${['window', ...args].join(' ')}\n`);
    }
  });

  test('a subcommand or a slip never opens the window', () => {
    const riffle = install();
    const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    expect(riffle('--version').stdout).toBe(`riffle ${version}\n`);
    expect(riffle('--help').stdout).toMatch(/riffle convert IN OUT/);
    expect(riffle('info', 'take').stdout).toMatch(/16-bit PCM/);
    expectFailure(riffle('inof', 'take'), 2, /Did you mean "info"/);
    expectFailure(riffle('take', '--json'), 2, /Unknown option --json/);
  });
});
