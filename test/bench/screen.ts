import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { environmentOf } from '../support/app';

export const [WIDTH, HEIGHT] = [1920, 1080];
const ROW_BYTES = WIDTH * 4;

export interface Screen {
  /** Some rows of pixels from the band where both Riffle and Audacity draw their waveform. */
  glimpse(): Buffer;
  stop(): void;
}

/** Starts a private display with a window manager. Xvfb keeps its pixels in a file, after a header. */
export async function startScreen(folder: string): Promise<Screen> {
  const options = ['-screen', '0', `${WIDTH}x${HEIGHT}x24`, '-fbdir', folder, '-nolisten', 'tcp', '-noreset'];
  const server = spawn('Xvfb', ['-displayfd', '3', ...options], { stdio: ['ignore', 'ignore', 'ignore', 'pipe'] });
  const [number] = await once(server.stdio[3], 'data');
  process.env.DISPLAY = `:${String(number).trim()}`;
  delete process.env.WAYLAND_DISPLAY;
  const manager = spawn('openbox', ['--sm-disable'], { stdio: 'ignore', env: environmentOf(folder) });
  const fd = openSync(join(folder, 'Xvfb_screen0'), 'r');
  const firstByte = fstatSync(fd).size - HEIGHT * ROW_BYTES;
  const rows = Array.from({ length: 16 }, (_, index) => 250 + index * 30);
  return {
    glimpse() {
      const pixels = Buffer.allocUnsafe(rows.length * ROW_BYTES);
      rows.forEach((row, index) => readSync(fd, pixels, index * ROW_BYTES, ROW_BYTES, firstByte + row * ROW_BYTES));
      return pixels;
    },
    stop() {
      closeSync(fd);
      manager.kill();
      server.kill();
    },
  };
}
