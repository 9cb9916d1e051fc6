import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { SetupError, run, say } from './run.js';

const ELECTRON_LIBRARIES = ['libgtk-3-0', 'libnss3', 'libasound2', 'libgbm1', 'libxss1', 'libxtst6'];

/** Each program, and the Debian package that has it. */
const AUDIO_TOOLS = { sox: 'sox', ffmpeg: 'ffmpeg', 'sndfile-convert': 'sndfile-programs', 'espeak-ng': 'espeak-ng' };
const LINUX_TOOLS = {
  Xvfb: 'xvfb',
  pulseaudio: 'pulseaudio',
  paplay: 'pulseaudio-utils',
  gio: 'libglib2.0-bin',
  'desktop-file-validate': 'desktop-file-utils',
  'update-mime-database': 'shared-mime-info',
  xdotool: 'xdotool',
};

export const TEST_TOOLS = process.platform === 'linux' ? { ...AUDIO_TOOLS, ...LINUX_TOOLS } : AUDIO_TOOLS;

export function findProgram(name) {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, file))
    .find((path) => existsSync(path));
}

function install(packages, missing) {
  if (process.platform !== 'linux' || !findProgram('apt-get')) {
    throw new SetupError(`Missing: ${missing.join(', ')}. Install them with your package manager, then try again.`);
  }
  if (process.getuid() !== 0) {
    throw new SetupError(`Some system packages are missing. Run:\n  sudo apt-get install ${packages.join(' ')}`);
  }
  say(`Installing system packages: ${packages.join(' ')}…`);
  const options = { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }, stdio: ['ignore', 'ignore', 2] };
  const patient = ['-qq', '-o', 'DPkg::Lock::Timeout=300', '-o', 'Acquire::Retries=3'];
  // One unreachable source fails the update, though the others may hold all that is needed. The install decides.
  spawnSync('apt-get', [...patient, 'update'], options);
  run('apt-get', [...patient, 'install', '-y', '--no-install-recommends', ...packages], options);
}

export function ensurePrograms(programs) {
  const missing = Object.keys(programs).filter((name) => !findProgram(name));
  if (missing.length > 0) install([...new Set(missing.map((name) => programs[name]))], missing);
}

function hasPackage(name) {
  return /^Package:/m.test(spawnSync('apt-cache', ['show', name], { encoding: 'utf8' }).stdout ?? '');
}

export function ensureLibrariesOf(electron) {
  if (process.platform !== 'linux') return;
  const links = spawnSync('ldd', [electron], { encoding: 'utf8' }).stdout ?? '';
  const missing = [...links.matchAll(/(\S+) => not found/g)].map((match) => match[1]);
  if (missing.length === 0) return;
  // Debian 13 and Ubuntu 24.04 renamed some libraries for 64-bit time.
  const packages = ELECTRON_LIBRARIES.map((name) => (hasPackage(`${name}t64`) ? `${name}t64` : name));
  install([...packages, 'libpulse0'], missing);
}
