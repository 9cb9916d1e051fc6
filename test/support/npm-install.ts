import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { environmentOf, expect } from './app';
import { writeCounterFile } from './counter';
import { runsIn } from './editor';
import { launchInstalled } from './packaged';
import { probe } from './tools';

export const SCOPES = ['local', 'global'] as const;
const isWindows = process.platform === 'win32';

/** Runs npm as from a terminal, without the options that `npm test` hands down. */
export function npm(cwd: string, ...args: string[]) {
  const inherited = /^npm_(?:config_(?:local_prefix|global_prefix|prefix)$|package_|lifecycle_|command$)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  const line = isWindows ? args.map((arg) => `"${arg}"`) : args;
  return execFileSync('npm', line, { cwd, env, shell: isWindows, encoding: 'utf8', stdio: 'pipe' });
}

/** Installs `spec` under `home`, and gives the package's folder and the command that is `riffle`. */
export function install(spec: string, scope: (typeof SCOPES)[number], home: string) {
  const prefix = join(home, 'installed here');
  mkdirSync(prefix, { recursive: true });
  if (scope === 'local') writeFileSync(join(prefix, 'package.json'), '{}');
  npm(prefix, 'install', '--prefer-offline', ...(scope === 'global' ? ['-g', '--prefix', prefix] : []), spec);
  const folder = join(prefix, scope === 'global' && !isWindows ? 'lib' : '', 'node_modules', 'riffle');
  const link = join(prefix, scope === 'global' ? 'bin' : 'node_modules/.bin', 'riffle');
  // On Windows the link is a batch file, which only a shell can start.
  return { folder, command: isWindows ? [process.execPath, join(folder, 'scripts', 'riffle.js')] : [link] };
}

/** The installed `riffle` runs its subcommands with no display, and edits a file in its window. */
export async function expectWorking({ folder, command }: ReturnType<typeof install>, home: string) {
  expect(existsSync(join(folder, 'dist', 'THIRD-PARTY-NOTICES.txt'))).toBe(true);
  expect(existsSync(join(folder, 'src-main'))).toBe(false);

  const path = writeCounterFile(join(home, 'counter.wav'), 96_000);
  const riffle = (...args: string[]) => {
    const options = { cwd: home, env: environmentOf(home, { DISPLAY: '' }), encoding: 'utf8' } as const;
    const { status, stdout, stderr } = spawnSync(command[0], [...command.slice(1), ...args], options);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  expect(JSON.parse(riffle('info', 'counter.wav', '--json'))).toMatchObject({ frames: 96_000, channels: 2 });
  expect(JSON.parse(riffle('stats', 'counter.wav', '--json')).peakDb).toBeCloseTo(0, 1);
  riffle('convert', 'counter.wav', 'second.flac', '--start', '1');
  expect(probe(join(home, 'second.flac')).codec).toBe('flac');
  expect(runsIn(join(home, 'second.flac'))).toEqual([[48_000, 96_000]]);

  const window = await launchInstalled(command, home, { args: ['counter.wav'] });
  try {
    await expect(window.tab('counter.wav')).toBeVisible();
    await window.trimAndSave(path, 100, 5000);
    expect(runsIn(path)).toEqual([[100, 5000]]);
    expect(window.pageErrors).toEqual([]);
  } finally {
    await window.kill();
  }
}
