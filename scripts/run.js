// The set-up scripts run before any package is installed, so they import only Node's own modules.
import { spawnSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectFolder = join(dirname(fileURLToPath(import.meta.url)), '..');

/** A failure that the user can act on. It is printed as one message, with no stack. */
export class SetupError extends Error {}

/** Set-up talks on standard error, so that a subcommand's output stays clean. */
export function printMessage(line) {
  process.stderr.write(`${line}\n`);
}

/** Runs a program to its end, in the project folder, and throws if it fails. */
export function run(program, args, options = {}) {
  const result = spawnSync(program, args, { cwd: projectFolder, stdio: ['ignore', 2, 2], ...options });
  if (result.status !== 0) {
    const cause = result.error?.message ?? `exit status ${result.status ?? result.signal}`;
    throw new SetupError(`"${[program, ...args].join(' ')}" failed (${cause}).`);
  }
  return result;
}

/** npm hands its options to scripts, and these would change what an npm started by a script does. */
const INHERITED_NPM_OPTION = /^npm_config_(?:global|location|dry_run|json|omit|pack_destination|allow_scripts)$/i;

export function npm(args, options = {}) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED_NPM_OPTION.test(name)));
  // On Windows npm is a batch file, which only a shell can start.
  return run('npm', args, { env, shell: process.platform === 'win32', ...options });
}

const TOOL_SCRIPTS = {
  vite: 'vite/bin/vite.js',
  vitest: 'vitest/vitest.mjs',
  playwright: '@playwright/test/cli.js',
};

export function runTool(name, args, options = {}) {
  return run(process.execPath, [join(projectFolder, 'node_modules', TOOL_SCRIPTS[name]), ...args], {
    stdio: 'inherit',
    ...options,
  });
}

/** The body of a script. */
export async function runScript(body) {
  try {
    await body();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    printMessage(error.message);
    process.exitCode = 1;
  }
}
