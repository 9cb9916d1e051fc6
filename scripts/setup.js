import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, printMessage, projectFolder, runTool } from './run.js';

const BUILD_INPUTS = [
  'src-main',
  'src-renderer',
  'assets',
  'vite.config.ts',
  'scripts/build-kernels.js',
  'scripts/notices',
];

/** An installed package comes built, without its source. */
const isCheckout = existsSync(join(projectFolder, 'src-main'));

function readJson(path) {
  return JSON.parse(readFileSync(join(projectFolder, path), 'utf8'));
}

function matchesLockfile() {
  const { '': project, ...packages } = readJson('package-lock.json').packages;
  return Object.keys(project.devDependencies).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return (
      existsSync(join(projectFolder, manifest)) &&
      readJson(manifest).version === packages[`node_modules/${name}`].version
    );
  });
}

export function ensureNpmPackages() {
  if (!isCheckout || matchesLockfile()) return;
  printMessage('Installing npm packages…');
  // No package needs its install script, and ours would start a build of its own.
  npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']);
}

function filesUnder(path) {
  if (!existsSync(path)) return [];
  return statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesUnder(join(path, name))) : [path];
}

function sourceHash() {
  const hash = createHash('sha256');
  for (const file of [...BUILD_INPUTS, 'package-lock.json'].flatMap((path) => filesUnder(join(projectFolder, path)))) {
    const { size, mtimeMs } = statSync(file);
    hash.update(`${file} ${size} ${mtimeMs}\n`);
  }
  return hash.digest('hex');
}

const sourceHashFile = join(projectFolder, 'dist', '.source-hash');

export function build() {
  ensureNpmPackages();
  const hash = sourceHash();
  printMessage('Building…');
  runTool('vite', ['build', '--logLevel', 'warn'], { stdio: ['ignore', 2, 2] });
  writeFileSync(sourceHashFile, hash);
}

export function ensureBuilt() {
  if (isCheckout && !(existsSync(sourceHashFile) && readFileSync(sourceHashFile, 'utf8') === sourceHash())) build();
}
