// `node scripts/test.js [SUITE [ARGUMENT...]]` installs what is missing, then runs SUITE, or else unit and e2e.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { ensureElectron } from './electron-runtime.js';
import { SetupError, printMessage, runScript, runTool } from './run.js';
import { ensureBuilt } from './setup.js';
import { TEST_PROGRAMS, ensureSystem } from './system-packages.js';

/** @typedef {'vitest' | 'playwright'} Runner */
/** @typedef {[runner: Runner, ...args: string[]]} Suite */
/** @typedef {{ passed: number, failed: number }} TestCounts */
/** @typedef {{ numPassedTests: number, numFailedTests: number }} VitestReport */
/** @typedef {{ stats: { expected: number, unexpected: number, flaky: number } }} PlaywrightReport */

/** @type {Record<string, Suite>} */
const SUITES = {
  unit: ['vitest', 'run'],
  e2e: ['playwright', 'test'],
  fuzz: ['vitest', 'run', '--config', 'test/fuzz/vitest.config.ts'],
  soak: ['playwright', 'test', '--config', 'test/soak/playwright.config.ts'],
  'git-install': ['playwright', 'test', '--config', 'test/git-install/playwright.config.ts'],
};

/**
 * For each test runner, the arguments that make it write a JSON report, and how to read the counts from that report.
 * @type {Record<Runner, { args: (file: string) => string[], counts: (json: string) => TestCounts }>}
 */
const REPORTS = {
  vitest: {
    args: (file) => ['--reporter=default', '--reporter=json', `--outputFile.json=${file}`],
    counts(json) {
      /** @type {VitestReport} */
      const report = JSON.parse(json);
      return { passed: report.numPassedTests, failed: report.numFailedTests };
    },
  },
  playwright: {
    args: () => ['--reporter=list,json'],
    counts(json) {
      /** @type {PlaywrightReport} */
      const { stats } = JSON.parse(json);
      return { passed: stats.expected, failed: stats.unexpected + stats.flaky };
    },
  },
};

/**
 * @param {Suite} suite
 * @param {string[]} extraArgs
 * @returns {TestCounts}
 */
function runSuite([runner, ...args], extraArgs) {
  const folder = mkdtempSync(join(tmpdir(), 'riffle-report-'));
  const file = join(folder, 'report.json');
  let minimumFailed = 0;
  try {
    const env = { ...process.env, PLAYWRIGHT_JSON_OUTPUT_FILE: file };
    runTool(runner, [...args, ...REPORTS[runner].args(file), ...extraArgs], { env });
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    printMessage(error.message);
    // Count at least one failure, because a test file that cannot load fails the run without failing any test.
    minimumFailed = 1;
  }
  const { passed = 0, failed = 0 } = existsSync(file) ? REPORTS[runner].counts(readFileSync(file, 'utf8')) : {};
  rmSync(folder, { recursive: true });
  return { passed, failed: Math.max(failed, minimumFailed) };
}

await runScript(() => {
  const [name, ...extraArgs] = process.argv.slice(2);
  if (name && !Object.hasOwn(SUITES, name)) {
    throw new SetupError(`"${name}" is not one of: ${Object.keys(SUITES).join(', ')}.`);
  }
  if (process.env.WAV_CORPUS) process.env.WAV_CORPUS = resolve(process.env.WAV_CORPUS);
  const suites = name ? [SUITES[name]] : [SUITES.unit, SUITES.e2e];
  ensureBuilt();
  if (suites.some(([runner]) => runner === 'playwright')) ensureElectron({ programs: TEST_PROGRAMS });
  else ensureSystem({ programs: TEST_PROGRAMS });

  const results = suites.map((suite) => runSuite(suite, extraArgs));
  /** @type {(kind: keyof TestCounts) => number} */
  const total = (kind) => results.reduce((sum, result) => sum + result[kind], 0);
  console.log(`\n${total('passed')} passed, ${total('failed')} failed`);
  if (total('failed') > 0) process.exitCode = 1;
});
