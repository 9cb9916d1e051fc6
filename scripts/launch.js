import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ensureElectron } from './electron-runtime.js';
import { SetupError, projectFolder, runScript } from './run.js';
import { ensureBuilt } from './setup.js';

/** Starts the window. `args` are files, and switches for Electron. */
export function spawnApp(args, options = {}) {
  ensureBuilt();
  const electron = ensureElectron({ sandboxed: !args.includes('--no-sandbox') });
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    throw new SetupError('There is no display to open the window on. See "riffle --help" for what works without one.');
  }
  // Chromium refuses to start its sandbox as root.
  const switches = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  // Editors built on Electron set this in their terminals, and it would turn ours into plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  return spawn(electron, [...switches, projectFolder, ...args], { stdio: 'inherit', env, ...options });
}

/** Runs the window until it closes, and takes its exit status. */
export function launch(args, options) {
  return runScript(async () => {
    const app = spawnApp(args, options);
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => app.kill(signal));
    const [status] = await once(app, 'exit');
    process.exitCode = status ?? 1;
  });
}
