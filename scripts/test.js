// `node scripts/test.js [SUITE [ARGUMENT...]]` installs what is missing, then runs one suite, or the first two.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { ensureElectron } from './electron-runtime.js';
import { SetupError, printMessage, runScript, runTool } from './run.js';
import { ensureBuilt } from './setup.js';
import { TEST_PROGRAMS, ensureSystem } from './system-packages.js';

const SUITES = {
  unit: ['vitest', 'run'],
  e2e: ['playwright', 'test'],
  fuzz: ['vitest', 'run', '--config', 'test/fuzz/vitest.config.ts'],
  soak: ['playwright', 'test', '--config', 'test/soak/playwright.config.ts'],
  'git-install': ['playwright', 'test', '--config', 'test/git-install/playwright.config.ts'],
};

/** How each runner is made to write a report as well, and where the counts are in it. */
const REPORTS = {
  vitest: {
    args: (file) => ['--reporter=default', '--reporter=json', `--outputFile.json=${file}`],
    counts: (report) => ({ passed: report.numPassedTests, failed: report.numFailedTests }),
  },
  playwright: {
    args: () => ['--reporter=list,json'],
    counts: ({ stats }) => ({ passed: stats.expected, failed: stats.unexpected + stats.flaky }),
  },
};

function runSuite([tool, ...args], extraArgs) {
  const folder = mkdtempSync(join(tmpdir(), 'riffle-report-'));
  const file = join(folder, 'report.json');
  let minimumFailed = 0;
  try {
    const env = { ...process.env, PLAYWRIGHT_JSON_OUTPUT_FILE: file };
    runTool(tool, [...args, ...REPORTS[tool].args(file), ...extraArgs], { env });
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    printMessage(error.message);
    // A file that does not load fails the run without failing a test.
    minimumFailed = 1;
  }
  const { passed = 0, failed = 0 } = existsSync(file) ? REPORTS[tool].counts(JSON.parse(readFileSync(file))) : {};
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
  if (suites.some(([tool]) => tool === 'playwright')) ensureElectron({ programs: TEST_PROGRAMS });
  else ensureSystem({ programs: TEST_PROGRAMS });

  const results = suites.map((suite) => runSuite(suite, extraArgs));
  const total = (kind) => results.reduce((sum, result) => sum + result[kind], 0);
  console.log(`\n${total('passed')} passed, ${total('failed')} failed`);
  if (total('failed') > 0) process.exitCode = 1;
});
