// Replaces Electron's default app, which the fallback runtime lacks, so that `electron [-r MODULE] FOLDER` works.
const { app } = require('electron');
const { existsSync } = require('node:fs');
const { join, resolve } = require('node:path');

/** @typedef {{ name: string, productName?: string, version: string, main: string }} AppManifest */

/**
 * Methods of `app` that Electron's default app calls, but that its type declarations leave out.
 * @typedef {{ setAppPath(path: string): void, setVersion(version: string): void }} InternalAppMethods
 */

const args = process.argv.slice(1);
const preloads = args.filter((_, index) => args[index - 1] === '-r');
const folder = args.find((arg) => !arg.startsWith('-') && existsSync(join(arg, 'package.json')));

if (folder) {
  const manifest = /** @type {AppManifest} */ (require(resolve(folder, 'package.json')));
  const internalApp = /** @type {Electron.App & InternalAppMethods} */ (app);
  // Electron declares `defaultApp` read-only, because only the default app sets it.
  Object.assign(process, { defaultApp: true });
  internalApp.setAppPath(resolve(folder));
  app.setName(manifest.productName ?? manifest.name);
  internalApp.setVersion(manifest.version);
  for (const module of preloads) require(module);
  require(resolve(folder, manifest.main));
} else {
  console.error('Name the folder of an Electron app.');
  app.exit(2);
}
