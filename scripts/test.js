// `node scripts/test.js [SUITE [ARGUMENT...]]` installs what is missing, then runs one suite, or the first two.
import { resolve } from 'node:path';
import { ensureElectron } from './electron-runtime.js';
import { SetupError, main, runTool } from './run.js';
import { ensureBuilt } from './setup.js';
import { TEST_TOOLS, ensurePrograms } from './system-packages.js';

const SUITES = {
  unit: ['vitest', 'run'],
  e2e: ['playwright', 'test'],
  fuzz: ['vitest', 'run', '--config', 'test/fuzz/vitest.config.ts'],
  soak: ['playwright', 'test', '--config', 'test/soak/playwright.config.ts'],
};

await main(() => {
  const [name, ...extra] = process.argv.slice(2);
  if (name && !SUITES[name]) throw new SetupError(`"${name}" is not one of: ${Object.keys(SUITES).join(', ')}.`);
  if (process.env.WAV_CORPUS) process.env.WAV_CORPUS = resolve(process.env.WAV_CORPUS);
  ensureBuilt();
  ensurePrograms(TEST_TOOLS);
  for (const [tool, ...args] of name ? [SUITES[name]] : [SUITES.unit, SUITES.e2e]) {
    if (tool === 'playwright') ensureElectron();
    runTool(tool, [...args, ...extra]);
  }
});
