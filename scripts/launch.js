import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ensureElectron } from './electron-runtime.js';
import { SetupError, projectFolder, runScript } from './run.js';
import { ensureBuilt } from './setup.js';

/** @import { ChildProcess, SpawnOptions } from 'node:child_process' */

/**
 * Starts the app in Electron, after building it and setting up Electron if needed.
 * @param {string[]} args Files to open, and switches for Electron.
 * @param {SpawnOptions} [options]
 * @returns {ChildProcess}
 */
export function spawnApp(args, options = {}) {
  ensureBuilt();
  const electron = ensureElectron({ sandboxed: !args.includes('--no-sandbox') });
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    throw new SetupError('There is no display to open the window on. See "riffle --help" for what works without one.');
  }
  // Chromium refuses to start its sandbox as root.
  const switches = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  // Editors built on Electron set ELECTRON_RUN_AS_NODE in their terminals, which would make Electron run as plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  return spawn(electron, [...switches, projectFolder, ...args], { stdio: 'inherit', env, ...options });
}

/**
 * Runs the app until it exits, and uses its exit status as this process's.
 * @param {string[]} args
 * @param {SpawnOptions} [options]
 * @returns {Promise<void>}
 */
export function launch(args, options) {
  return runScript(async () => {
    const app = spawnApp(args, options);
    for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM'])) process.on(signal, () => app.kill(signal));
    await once(app, 'exit');
    process.exitCode = app.exitCode ?? 1;
  });
}
