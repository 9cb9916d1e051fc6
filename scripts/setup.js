import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, printMessage, projectFolder, runTool } from './run.js';

/**
 * A package.json, or its entry in package-lock.json.
 * @typedef {{ version: string, devDependencies?: Record<string, string> }} Manifest
 */

/**
 * package-lock.json. `packages` is keyed by folder, and the key '' is Riffle itself.
 * @typedef {{ packages: Record<string, Manifest> }} Lockfile
 */

const BUILD_INPUTS = [
  'src-main',
  'src-renderer',
  'assets',
  'docs/guide.md',
  'vite.config.ts',
  'scripts/build-kernels.js',
  'scripts/embedded-wasm.js',
  'scripts/markdown-pages.js',
  'scripts/notices',
  'scripts/patch-rnnoise.js',
];

/** False in an installed npm package, which is already built and has no source. */
const isCheckout = existsSync(join(projectFolder, 'src-main'));

/**
 * @param {string} path Relative to the project folder.
 * @returns {unknown}
 */
function readJson(path) {
  return JSON.parse(readFileSync(join(projectFolder, path), 'utf8'));
}

/**
 * Returns whether every development dependency is installed at the version in package-lock.json.
 * @returns {boolean}
 */
function matchesLockfile() {
  const { '': project, ...packages } = /** @type {Lockfile} */ (readJson('package-lock.json')).packages;
  return Object.keys(project.devDependencies ?? {}).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    if (!existsSync(join(projectFolder, manifest))) return false;
    return /** @type {Manifest} */ (readJson(manifest)).version === packages[`node_modules/${name}`].version;
  });
}

/** @returns {void} */
export function ensureNpmPackages() {
  if (!isCheckout || matchesLockfile()) return;
  printMessage('Installing npm packages…');
  // Skip install scripts: no dependency needs one, and Riffle's `prepare` script would start a second build.
  npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']);
}

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesUnder(path) {
  if (!existsSync(path)) return [];
  return statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesUnder(join(path, name))) : [path];
}

/**
 * Hashes the path, size and modification time of every build input. File contents are not read.
 * @returns {string}
 */
function sourceHash() {
  const hash = createHash('sha256');
  for (const file of [...BUILD_INPUTS, 'package-lock.json'].flatMap((path) => filesUnder(join(projectFolder, path)))) {
    const { size, mtimeMs } = statSync(file);
    hash.update(`${file} ${size} ${mtimeMs}\n`);
  }
  return hash.digest('hex');
}

/** Stores the source hash of the last successful build. */
const sourceHashFile = join(projectFolder, 'dist', '.source-hash');

/** @returns {void} */
export function build() {
  ensureNpmPackages();
  const hash = sourceHash();
  printMessage('Building…');
  runTool('vite', ['build', '--logLevel', 'warn'], { stdio: ['ignore', 2, 2] });
  writeFileSync(sourceHashFile, hash);
}

/**
 * Builds a checkout if its source has changed since the last build.
 * @returns {void}
 */
export function ensureBuilt() {
  if (isCheckout && !(existsSync(sourceHashFile) && readFileSync(sourceHashFile, 'utf8') === sourceHash())) build();
}
