import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { SetupError, printMessage, run } from './run.js';

/** @import { SpawnSyncOptions } from 'node:child_process' */

/**
 * Maps a program's name to the Debian package that provides it.
 * @typedef {Record<string, string>} PackageByProgram
 */

const ELECTRON_LIBRARIES = ['libgtk-3-0', 'libnss3', 'libasound2', 'libgbm1', 'libxss1', 'libxtst6', 'libpulse0'];

/** @type {PackageByProgram} */
const AUDIO_PROGRAMS = {
  sox: 'sox',
  ffmpeg: 'ffmpeg',
  'sndfile-convert': 'sndfile-programs',
  'espeak-ng': 'espeak-ng',
};
/** @type {PackageByProgram} */
const LINUX_PROGRAMS = {
  Xvfb: 'xvfb',
  pulseaudio: 'pulseaudio',
  paplay: 'pulseaudio-utils',
  gio: 'libglib2.0-bin',
  'desktop-file-validate': 'desktop-file-utils',
  'update-mime-database': 'shared-mime-info',
  xdotool: 'xdotool',
  setxkbmap: 'x11-xkb-utils',
  setfattr: 'attr',
  prlimit: 'util-linux',
};

export const TEST_PROGRAMS = process.platform === 'linux' ? { ...AUDIO_PROGRAMS, ...LINUX_PROGRAMS } : AUDIO_PROGRAMS;

/**
 * @param {string} name
 * @returns {string | undefined}
 */
export function findProgram(name) {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, file))
    .find((path) => existsSync(path));
}

/**
 * @param {string} name
 * @returns {boolean}
 */
function isKnownToApt(name) {
  return /^Package:/m.test(spawnSync('apt-cache', ['show', name], { encoding: 'utf8' }).stdout ?? '');
}

/**
 * Lists the shared libraries that the executable `electron` needs and the system lacks. Checks only on Linux.
 * @param {string} electron
 * @returns {string[]}
 */
function missingLibraries(electron) {
  if (process.platform !== 'linux') return [];
  const lddOutput = spawnSync('ldd', [electron], { encoding: 'utf8' }).stdout ?? '';
  return [...new Set([...lddOutput.matchAll(/(\S+) => not found/g)].map((match) => match[1]))];
}

/**
 * Adds the suffix `t64` to the library packages that have it here. Debian 13 and Ubuntu 24.04 renamed some when they
 * moved to 64-bit time.
 * @param {string[]} packages
 * @returns {string[]}
 */
function withCurrentNames(packages) {
  return packages.map((name) =>
    ELECTRON_LIBRARIES.includes(name) && isKnownToApt(`${name}t64`) ? `${name}t64` : name,
  );
}

/**
 * @param {string[]} packages
 * @returns {void}
 */
function installAsRoot(packages) {
  printMessage(`Installing system packages: ${packages.join(' ')}…`);
  /** @type {SpawnSyncOptions} */
  const options = { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }, stdio: ['ignore', 'ignore', 2] };
  const aptFlags = ['-qq', '-o', 'DPkg::Lock::Timeout=300', '-o', 'Acquire::Retries=3'];
  // Ignore a failed update: one unreachable repository fails it, though the others may have every package needed.
  spawnSync('apt-get', [...aptFlags, 'update'], options);
  run('apt-get', [...aptFlags, 'install', '-y', '--no-install-recommends', ...withCurrentNames(packages)], options);
}

/**
 * Installs `packages` if running as root on a system with apt. Otherwise returns the commands for the user to run, or
 * throws if the system's package manager is unknown.
 * @param {string[]} missing The missing programs and libraries, for the error message.
 * @param {string[]} packages The Debian packages that provide them.
 * @returns {string[]}
 */
function installOrListCommands(missing, packages) {
  if (missing.length === 0) return [];
  if (process.platform === 'darwin')
    return [`brew install ${packages.join(' ').replace('sndfile-programs', 'libsndfile')}`];
  if (process.platform !== 'linux' || !findProgram('apt-get')) {
    throw new SetupError(`Missing: ${missing.join(', ')}. Install them with your package manager, then try again.`);
  }
  if (process.getuid?.() !== 0) {
    return ['sudo apt-get update', `sudo apt-get install ${withCurrentNames(packages).join(' ')}`];
  }
  installAsRoot(packages);
  return [];
}

/**
 * Returns the commands that the user must run before Chromium's sandbox can start, if any. The sandbox needs either
 * user namespaces, which Ubuntu and containers restrict, or a set-uid chrome-sandbox executable.
 * @param {string} electron
 * @returns {string[]}
 */
function sandboxCommands(electron) {
  if (process.platform !== 'linux' || process.getuid?.() === 0) return [];
  const helper = join(dirname(electron), 'chrome-sandbox');
  const stats = statSync(helper, { throwIfNoEntry: false });
  if (!stats || (stats.uid === 0 && stats.mode & 0o4000)) return [];
  const probe = spawnSync('unshare', ['--user', '--map-root-user', 'true']);
  if (probe.error || probe.status === 0) return [];
  const quoted = `'${helper.replaceAll("'", "'\\''")}'`;
  return [`sudo chown root ${quoted}`, `sudo chmod 4755 ${quoted}`];
}

/**
 * Makes sure that the system has `programs` and can run Electron. If the user must install or change anything, throws a
 * SetupError with one shell command that does all of it.
 * @param {object} requirements
 * @param {PackageByProgram} [requirements.programs]
 * @param {string} [requirements.electron] The path of Electron's executable.
 * @param {boolean} [requirements.sandboxed] Whether Electron will run with Chromium's sandbox.
 * @returns {void}
 */
export function ensureSystem({ programs = {}, electron, sandboxed }) {
  const missingPrograms = Object.keys(programs).filter((name) => !findProgram(name));
  const libraries = electron ? missingLibraries(electron) : [];
  const packages = [
    ...missingPrograms.map((name) => programs[name]),
    ...(libraries.length > 0 ? ELECTRON_LIBRARIES : []),
  ];
  const installCommands = installOrListCommands([...missingPrograms, ...libraries], [...new Set(packages)]);
  const sandbox = electron && sandboxed ? sandboxCommands(electron) : [];
  const causes = [
    installCommands.length > 0 && 'Some system packages are missing.',
    sandbox.length > 0 && "This system allows no user namespaces, so Chromium's sandbox needs its helper set up.",
  ].filter(Boolean);
  if (causes.length > 0)
    throw new SetupError(`${causes.join(' ')} Run:\n  ${[...installCommands, ...sandbox].join(' && ')}`);
}
