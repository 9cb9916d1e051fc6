// The cost of starting the command line, beside that of starting Node.
import assert from 'node:assert/strict';
import { run } from '../support/tools';
import { medians } from './bench';
import { Material, RATE } from './material';
import type { Report } from './report';
import { RIFFLE } from './time-command';

/** A run is so short that any other process can double it. */
const RUNS_PER_REPEAT = 5;

function timed([program, ...args]: string[]) {
  const start = performance.now();
  const { stdout } = run(program, args);
  return { ms: performance.now() - start, stdout };
}

export async function info(folder: string, report: Report, repeats: number) {
  for (const minutes of [1, 10]) {
    const file = new Material(folder).minutes(minutes, 'described.wav');
    const { ours, empty } = await medians(RUNS_PER_REPEAT * repeats, () => {
      const { ms, stdout } = timed([...RIFFLE, 'info', file, '--json']);
      assert.equal(JSON.parse(String(stdout)).frames, minutes * 60 * RATE);
      return { ours: ms, empty: timed([process.execPath, '-e', '']).ms };
    });
    const peer = { name: 'empty Node', value: empty };
    report.add(`${minutes}m`, { name: 'riffle info', value: ours, unit: 'ms', peer, goal: 1.5, shortGoal: 1.5 });
  }
}
