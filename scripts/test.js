// `node scripts/test.js [SUITE [ARGUMENT...]]` installs what is missing, then runs SUITE, or else unit and e2e.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { ensureNode } from './conda-node.js';
import { ensureElectron } from './electron-runtime.js';
import { SetupError, printMessage, runScript, runTool } from './run.js';
import { ensureBuilt } from './setup.js';
import { TEST_PROGRAMS, ensureSystem } from './system-packages.js';

/** @typedef {'vitest' | 'playwright'} Runner */
/** @typedef {{ node?: string, env?: Record<string, string> }} Setting The Node that runs a suite, and its variables. */
/** @typedef {{ runner: Runner, configFolder?: string, file?: string, install: () => Setting | void }} Suite */
/** @typedef {{ passed: number, failed: number }} TestCounts */
/** @typedef {{ numPassedTests: number, numFailedTests: number }} VitestReport */
/** @typedef {{ stats: { expected: number, unexpected: number, flaky: number } }} PlaywrightReport */

const PIPEWIRE_PROGRAMS = { 'pipewire-pulse': 'pipewire-pulse', wireplumber: 'wireplumber' };

/** @type {(programs?: Record<string, string>) => void} */
const installTools = (programs) => ensureSystem({ programs: { ...TEST_PROGRAMS, ...programs } });
const installElectron = () => void ensureElectron({ programs: TEST_PROGRAMS });

/**
 * Electron 45 has Node 24 inside.
 * @returns {Setting}
 */
function installNode24() {
  installTools();
  const node = process.versions.node.startsWith('24.') ? process.execPath : ensureNode(24);
  return { node, env: { PATH: `${dirname(node)}${delimiter}${process.env.PATH}` } };
}

/**
 * Node 24 does not start on Wine 8, which Debian 12 has.
 * @returns {Setting}
 */
function installWindows() {
  if (process.platform !== 'linux' || process.arch !== 'x64') throw new SetupError('This suite needs Linux on x64.');
  installTools({ wine: 'wine', wineserver: 'wine64' });
  return { env: { WINDOWS_NODE: ensureNode(22, { forWine: true }) } };
}

/** @type {Record<string, Suite>} */
const SUITES = {
  unit: { runner: 'vitest', install: installTools },
  e2e: { runner: 'playwright', install: installElectron },
  fuzz: { runner: 'vitest', configFolder: 'test/fuzz', install: installTools },
  soak: { runner: 'playwright', configFolder: 'test/soak', file: 'soak.spec', install: installElectron },
  kills: { runner: 'playwright', configFolder: 'test/soak', file: 'kills.spec', install: installElectron },
  drift: { runner: 'playwright', configFolder: 'test/soak', file: 'drift.spec', install: installElectron },
  pipewire: {
    runner: 'playwright',
    configFolder: 'test/pipewire',
    install: () => void ensureElectron({ programs: { ...TEST_PROGRAMS, ...PIPEWIRE_PROGRAMS } }),
  },
  'git-install': { runner: 'playwright', configFolder: 'test/git-install', install: installElectron },
  screenshots: { runner: 'playwright', configFolder: 'test/screenshots', install: installElectron },
  node24: { runner: 'vitest', install: installNode24 },
  windows: { runner: 'vitest', configFolder: 'test/windows', install: installWindows },
  chromium: {
    runner: 'playwright',
    configFolder: 'test/chromium',
    install: () => installTools({ chromium: 'chromium' }),
  },
};

/**
 * For each test runner, the arguments that make it run once and write a JSON report, and how to read the counts from that report.
 * @type {Record<Runner, { args: (file: string) => string[], counts: (json: string) => TestCounts }>}
 */
const REPORTS = {
  vitest: {
    args: (file) => ['run', '--reporter=default', '--reporter=json', `--outputFile.json=${file}`],
    counts(json) {
      /** @type {VitestReport} */
      const report = JSON.parse(json);
      return { passed: report.numPassedTests, failed: report.numFailedTests };
    },
  },
  playwright: {
    args: () => ['test', '--reporter=list,json'],
    counts(json) {
      /** @type {PlaywrightReport} */
      const { stats } = JSON.parse(json);
      return { passed: stats.expected, failed: stats.unexpected + stats.flaky };
    },
  },
};

/**
 * @param {Suite} suite
 * @param {Setting} setting
 * @param {string[]} extraArgs
 * @returns {TestCounts}
 */
function runSuite({ runner, configFolder, file: testFile }, setting, extraArgs) {
  const folder = mkdtempSync(join(tmpdir(), 'riffle-report-'));
  const file = join(folder, 'report.json');
  let minimumFailed = 0;
  try {
    const env = { ...process.env, ...setting.env, PLAYWRIGHT_JSON_OUTPUT_FILE: file };
    const config = configFolder ? ['--config', `${configFolder}/${runner}.config.ts`] : [];
    runTool(runner, [...REPORTS[runner].args(file), ...config, ...(testFile ? [testFile] : []), ...extraArgs], {
      env,
      node: setting.node,
    });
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
  const settings = suites.map(({ install }) => install() ?? {});
  const results = suites.map((suite, index) => runSuite(suite, settings[index], extraArgs));
  /** @type {(kind: keyof TestCounts) => number} */
  const total = (kind) => results.reduce((sum, result) => sum + result[kind], 0);
  console.log(`\n${total('passed')} passed, ${total('failed')} failed`);
  if (total('failed') > 0) process.exitCode = 1;
});
