import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { SetupError, printMessage, run } from './run.js';

const ELECTRON_LIBRARIES = ['libgtk-3-0', 'libnss3', 'libasound2', 'libgbm1', 'libxss1', 'libxtst6', 'libpulse0'];

/** Each program, and the Debian package that has it. */
const AUDIO_PROGRAMS = {
  sox: 'sox',
  ffmpeg: 'ffmpeg',
  'sndfile-convert': 'sndfile-programs',
  'espeak-ng': 'espeak-ng',
};
const LINUX_PROGRAMS = {
  Xvfb: 'xvfb',
  pulseaudio: 'pulseaudio',
  paplay: 'pulseaudio-utils',
  gio: 'libglib2.0-bin',
  'desktop-file-validate': 'desktop-file-utils',
  'update-mime-database': 'shared-mime-info',
  xdotool: 'xdotool',
};

export const TEST_PROGRAMS = process.platform === 'linux' ? { ...AUDIO_PROGRAMS, ...LINUX_PROGRAMS } : AUDIO_PROGRAMS;

function findProgram(name) {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, file))
    .find((path) => existsSync(path));
}

function isKnownToApt(name) {
  return /^Package:/m.test(spawnSync('apt-cache', ['show', name], { encoding: 'utf8' }).stdout ?? '');
}

function missingLibraries(electron) {
  if (process.platform !== 'linux') return [];
  const lddOutput = spawnSync('ldd', [electron], { encoding: 'utf8' }).stdout ?? '';
  return [...new Set([...lddOutput.matchAll(/(\S+) => not found/g)].map((match) => match[1]))];
}

/** Debian 13 and Ubuntu 24.04 renamed some libraries for 64-bit time. */
function withCurrentNames(packages) {
  return packages.map((name) =>
    ELECTRON_LIBRARIES.includes(name) && isKnownToApt(`${name}t64`) ? `${name}t64` : name,
  );
}

function installAsRoot(packages) {
  printMessage(`Installing system packages: ${packages.join(' ')}…`);
  const options = { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }, stdio: ['ignore', 'ignore', 2] };
  const aptFlags = ['-qq', '-o', 'DPkg::Lock::Timeout=300', '-o', 'Acquire::Retries=3'];
  // One unreachable source fails the update, though the others may hold all that is needed. The install decides.
  spawnSync('apt-get', [...aptFlags, 'update'], options);
  run('apt-get', [...aptFlags, 'install', '-y', '--no-install-recommends', ...withCurrentNames(packages)], options);
}

/** Installs what is missing where it can, and otherwise returns the commands that would. */
function installOrListCommands(missing, packages) {
  if (missing.length === 0) return [];
  if (process.platform === 'darwin')
    return [`brew install ${packages.join(' ').replace('sndfile-programs', 'libsndfile')}`];
  if (process.platform !== 'linux' || !findProgram('apt-get')) {
    throw new SetupError(`Missing: ${missing.join(', ')}. Install them with your package manager, then try again.`);
  }
  if (process.getuid() !== 0) {
    return ['sudo apt-get update', `sudo apt-get install ${withCurrentNames(packages).join(' ')}`];
  }
  installAsRoot(packages);
  return [];
}

/** Chromium's sandbox needs user namespaces, which Ubuntu and containers restrict, or else a helper that is set-uid. */
function sandboxCommands(electron) {
  if (process.platform !== 'linux' || process.getuid() === 0) return [];
  const helper = join(dirname(electron), 'chrome-sandbox');
  const stats = statSync(helper, { throwIfNoEntry: false });
  if (!stats || (stats.uid === 0 && stats.mode & 0o4000)) return [];
  const probe = spawnSync('unshare', ['--user', '--map-root-user', 'true']);
  if (probe.error || probe.status === 0) return [];
  const quoted = `'${helper.replaceAll("'", "'\\''")}'`;
  return [`sudo chown root ${quoted}`, `sudo chmod 4755 ${quoted}`];
}

/** Sees that the system has `programs` and can run `electron`. All that is left to the user comes as one command. */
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
