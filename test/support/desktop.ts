import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ensureElectron } from '../../scripts/electron-runtime.js';

/** Finds Electron and, on Linux, starts a private display, so that tests never take the user's keyboard. */
export default async function startDesktop() {
  ensureElectron();
  if (process.platform !== 'linux') return () => undefined;
  const screen = ['-screen', '0', '3840x2160x24', '-nolisten', 'tcp', '-noreset'];
  const server = spawn('Xvfb', ['-displayfd', '3', ...screen], { stdio: ['ignore', 'ignore', 'ignore', 'pipe'] });
  const [number] = await once(server.stdio[3], 'data');
  process.env.DISPLAY = `:${String(number).trim()}`;
  delete process.env.WAYLAND_DISPLAY;
  return () => void server.kill();
}
