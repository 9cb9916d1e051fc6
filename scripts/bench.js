// `node scripts/bench.js [JOB...] [--lengths 1m,1h,10h] [--repeats N]` installs what is missing, then runs the
// benchmark.
import { join } from 'node:path';
import { ensureElectron } from './electron-runtime.js';
import { SetupError, projectFolder, runScript } from './run.js';
import { ensureBuilt } from './setup.js';
import { TEST_PROGRAMS } from './system-packages.js';

/**
 * The exports of test/bench/main.ts. This script passes the parsed options on without reading them.
 * @typedef {object} BenchmarkModule
 * @property {(args: string[], usageError: (text: string) => Error) => object} readOptions
 * @property {(options: object, electron: string) => Promise<void>} benchmark
 */

await runScript(async () => {
  if (process.platform !== 'linux') throw new SetupError('The benchmark needs Linux, for its display and microphone.');
  ensureBuilt();
  const programs = { ...TEST_PROGRAMS, audacity: 'audacity', openbox: 'openbox', time: 'time' };
  const electron = ensureElectron({ programs });
  const { runnerImport } = await import('vite');
  /** @type {{ module: BenchmarkModule }} */
  const { module } = await runnerImport(join(projectFolder, 'test/bench/main.ts'));
  await module.benchmark(
    module.readOptions(process.argv.slice(2), (text) => new SetupError(text)),
    electron,
  );
});
