import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { setFuses } from '../../scripts/fuses.js';
import { zippedFiles } from '../../scripts/zip.js';
import { temporaryFile, temporaryFolder } from '../support/temporary';

const onLinux = test.runIf(process.platform === 'linux');

onLinux('a ZIP archive made by git gives back its stored and its deflated files, with their permissions', () => {
  const folder = temporaryFolder();
  const program = 'a line that packs well\n'.repeat(1000);
  mkdirSync(join(folder, 'bin'));
  writeFileSync(join(folder, 'bin', 'program'), program, { mode: 0o755 });
  writeFileSync(join(folder, 'tiny'), 'x');
  const git = (...args: string[]): Buffer =>
    execFileSync('git', args, { cwd: folder, env: { PATH: process.env.PATH }, stdio: 'pipe' });
  git('init');
  git('add', '.');
  const files = [...zippedFiles(git('archive', '--format=zip', git('write-tree').toString().trim()))];
  expect(files.map(({ path, read }) => [path, read().toString()])).toEqual([
    ['bin/program', program],
    ['tiny', 'x'],
  ]);
  expect(files[0].mode).toBe(0o755);
});

test("Electron's own tool reads the fuses as they were set, and the others as they were", async () => {
  const executable = Buffer.from('code dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x0800000011 code');
  setFuses(executable, { nodeInspectArguments: true, browserSnapshot: false });
  const wire = await getCurrentFuseWire(temporaryFile(executable, 'electron'));
  const on = Object.keys(wire).filter((position) => wire[position] === '1'.charCodeAt(0));
  expect(on.map((position) => FuseV1Options[position])).toEqual([
    'EnableNodeCliInspectArguments',
    'GrantFileProtocolExtraPrivileges',
  ]);
});

onLinux('a download with the wrong checksum is refused, and nothing of it is kept', () => {
  const root = temporaryFolder();
  cpSync('scripts', join(root, 'scripts'), { recursive: true });
  writeFileSync(join(root, 'package.json'), '{"type": "module"}');
  writeFileSync(join(root, 'npm'), '#!/bin/sh\necho altered > carrier.tgz\n', { mode: 0o755 });
  const script = "(await import('./scripts/fallback-runtime.js')).ensureFallback()";
  const { status, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: root,
    env: { PATH: [root, process.env.PATH].join(delimiter) },
    encoding: 'utf8',
  });
  expect(status).toBe(1);
  expect(stderr).toContain('does not match its recorded checksum');
  expect(readdirSync(join(root, 'node_modules', '.cache'))).toEqual([]);
});
