import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { cacheFolder, isReadOnly } from './cache-folder.js';
import { ensureFallback, fallbackFolder } from './fallback-runtime.js';
import { SetupError, printMessage } from './run.js';
import { ensureSystem } from './system-packages.js';

const RETRY_AFTER_MS = 24 * 60 * 60 * 1000;

/** npm leaves the package out of an installed Riffle when Node is older than Electron asks for. */
function findElectronPackage() {
  try {
    return dirname(createRequire(import.meta.url).resolve('electron/package.json'));
  } catch {
    return null;
  }
}

function downloadedExecutable(folder) {
  const pathFile = join(folder, 'path.txt');
  const executable = existsSync(pathFile) && join(folder, 'dist', readFileSync(pathFile, 'utf8'));
  return executable && existsSync(executable) ? executable : null;
}

/** The fallback folder's time records the last failed download, which is then tried again once a day. */
function claimDownloadAttempt() {
  if (!existsSync(fallbackFolder)) return true;
  if (Date.now() - statSync(fallbackFolder).mtimeMs < RETRY_AFTER_MS) return false;
  utimesSync(fallbackFolder, new Date(), new Date());
  return true;
}

/** Electron's installer unpacks beside itself, so a read-only installation runs a copy of it from the user's cache. */
function ensureOfficial(folder) {
  const require = createRequire(join(folder, 'install.js'));
  const installFolder = isReadOnly ? join(cacheFolder, `electron-${require('./package.json').version}`) : folder;
  const found = downloadedExecutable(folder) ?? downloadedExecutable(installFolder);
  if (found || !claimDownloadAttempt()) return { executable: found };
  printMessage('Downloading Electron…');
  if (isReadOnly) cpSync(folder, installFolder, { recursive: true });
  const env = { ...process.env, NODE_PATH: require.resolve.paths('@electron/get').join(delimiter) };
  const options = { env, encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe'], timeout: 600_000 };
  const { stderr, error } = spawnSync(process.execPath, [join(installFolder, 'install.js')], options);
  return {
    executable: downloadedExecutable(installFolder),
    failure: error?.message ?? /^\w*Error\b.*/m.exec(stderr)?.[0],
  };
}

function findOrDownload() {
  const folder = findElectronPackage();
  const { executable, failure = 'no cause given' } = folder ? ensureOfficial(folder) : {};
  if (executable) return executable;
  if (process.platform === 'linux' && process.arch === 'x64') return ensureFallback();
  throw new SetupError(
    folder
      ? `Electron could not be downloaded (${failure}). Check the connection, or set ELECTRON_MIRROR, then try again.`
      : 'The window needs Node 22.12 or later. Upgrade Node, then install Riffle again.',
  );
}

/** Returns the executable, and leaves the environment so that Playwright and child scripts find the same one. */
export function findElectron() {
  const overrideFolder = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  const executable = overrideFolder ? join(overrideFolder, 'electron') : findOrDownload();
  if (dirname(executable) === fallbackFolder) process.env.ELECTRON_OVERRIDE_DIST_PATH = fallbackFolder;
  return executable;
}

/** Finds Electron, and sees that the system can run it and has `programs`. */
export function ensureElectron({ programs, sandboxed = true } = {}) {
  const electron = findElectron();
  ensureSystem({ programs, electron, sandboxed });
  return electron;
}
