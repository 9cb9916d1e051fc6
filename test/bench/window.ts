import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchRiffle } from '../support/app';
import { Desk } from '../support/editor';
import type { Bench } from './bench';
import { warm } from './material';
import { HEIGHT, WIDTH } from './screen';

/** For start-up, or the last step, to stop using the processor. */
export const settle = () => sleep(700);

/** Runs in the page. `afterFrame` resolves when the next frame has been painted, with whether its waveform is exact. */
function addProbes() {
  const waveform = () => document.querySelector('[aria-label=Waveform]');
  const afterFrame = () =>
    new Promise((resolve) =>
      requestAnimationFrame(() => {
        const { port1, port2 } = new MessageChannel();
        const isExact = waveform()?.getAttribute('aria-busy') === 'false';
        port1.onmessage = () => resolve(isExact);
        port2.postMessage(null);
      }),
    );
  const hasWave = () => {
    const canvas = waveform()?.querySelector('canvas');
    const column = canvas?.getContext('2d').getImageData(canvas.width * 0.9, 0, 1, canvas.height).data ?? [];
    // More than the lines of the grid.
    return column.filter((value, index) => index % 4 === 3 && value > 0).length > 40;
  };
  const call = async (name, input) => {
    const reply = await window.riffle.call(name, input);
    if (reply.kind !== 'done') throw new Error(`${name}: ${reply.message ?? reply.kind}`);
    return reply.value;
  };
  const front = async () => (await call('listDocuments', {})).documents.at(-1);
  window.riffle.listen((name, view) => name === 'document' && window.onDocument?.(view));
  window.probes = { waveform, hasWave, afterFrame, call, front };
}

/** Gives `use` the real app, filling the screen, with a new home, nothing open and the input meter running. */
export async function inWindow<Result>(bench: Bench, use: (desk: Desk) => Promise<Result>, settings = {}) {
  const home = mkdtempSync(join(bench.folder, 'home-'));
  warm(bench.file);
  const riffle = await launchRiffle(home, {
    env: bench.pulse.env,
    settings: { timeFormat: 'frames', keepMicrophoneLive: true, ...settings },
  });
  try {
    await riffle.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setFullScreen(true));
    await riffle.page.waitForFunction(([x, y]) => outerWidth === x && outerHeight === y, [WIDTH, HEIGHT]);
    await riffle.page.evaluate(addProbes);
    await settle();
    const result = await use(new Desk(riffle));
    assert.deepEqual(riffle.pageErrors, []);
    return result;
  } finally {
    await riffle.kill();
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

export async function exact({ page }: Desk) {
  await page.evaluate(async () => {
    while (!(await window.probes.afterFrame()));
  });
}

/** Opens a file, and waits until its waveform is exact and the app is at rest. */
export async function show(desk: Desk, path: string) {
  await desk.riffle.answer([path]);
  await desk.page.evaluate(() => window.probes.call('openWithDialog', {}));
  await exact(desk);
  await settle();
}

export async function close({ page }: Desk) {
  await page.evaluate(async () => window.probes.call('closeDocument', { id: (await window.probes.front()).id }));
  await settle();
}

/** The sum of the most that each of the app's processes has held. */
export function peakMegabytes({ riffle }: Desk) {
  return riffle.app.evaluate(({ app }) =>
    app.getAppMetrics().reduce((sum, { memory }) => sum + memory.peakWorkingSetSize / 1000, 0),
  );
}

/** The longest that the main process's event loop, which writes takes, went without a turn during `work`. */
export async function longestBlockMs({ riffle }: Desk, work: () => Promise<unknown>): Promise<number> {
  await riffle.app.evaluate(() => {
    const watch = (globalThis.watch = { last: performance.now(), longest: 0 });
    watch.timer = setInterval(() => {
      watch.longest = Math.max(watch.longest, performance.now() - watch.last);
      watch.last = performance.now();
    }, 4);
  });
  await work();
  return riffle.app.evaluate(() => {
    clearInterval(globalThis.watch.timer);
    return Math.max(globalThis.watch.longest, performance.now() - globalThis.watch.last);
  });
}
