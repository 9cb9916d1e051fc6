// The scan with nothing to draw: the window's engine and threads, in plain Node.
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { engineBundle } from '../support/engine-bundle';
import { run } from '../support/tools';
import { medians, type Bench } from './bench';
import { checkPeaks } from './checks';
import { LENGTHS, RATE, warm } from './material';
import { settle } from './window';

async function timeScan({ folder, file, length }: Bench) {
  const { workerPath, workspacePath } = await engineBundle();
  const home = mkdtempSync(join(folder, 'engine-'));
  const host = { dataFolder: home, cacheFolder: home, emit() {}, noteRecent() {}, logError: console.error };
  const threads = { workerPath };
  const workspace = createRequire(import.meta.url)(workspacePath).createWorkspace(host, threads);
  const column = { firstColumn: 0, columnCount: 1, framesPerColumn: LENGTHS[length] * RATE };
  try {
    await settle();
    const start = performance.now();
    const request = { id: await workspace.open(file), ...column, firstChannel: 0, channelCount: 2, urgent: false };
    let whole;
    while (!(whole = await workspace.handlers.getPeaks(request)).exact) await sleep(10);
    return { elapsedMs: performance.now() - start, whole };
  } finally {
    await workspace.dispose();
    rmSync(home, { recursive: true });
  }
}

export async function peaks(bench: Bench) {
  const { elapsedMs, soxMs } = await medians(bench.repeats, async () => {
    warm(bench.cycle);
    const start = performance.now();
    const stats = run('sox', [bench.cycle, '-n', 'stats']).stderr;
    const soxMs = performance.now() - start;
    warm(bench.file);
    const { elapsedMs, whole } = await timeScan(bench);
    checkPeaks(whole, stats);
    return { elapsedMs, soxMs };
  });
  const peer = { name: 'sox', value: bench.withPeers ? soxMs : undefined };
  bench.add({ name: 'Exact peaks alone', value: elapsedMs, unit: 'ms', peer, goal: 0.2, grows: true });
}
