// Stands in for Electron's default app, which the fallback runtime lacks: `electron [-r MODULE] FOLDER`.
const { app } = require('electron');
const { existsSync } = require('node:fs');
const { join, resolve } = require('node:path');

const args = process.argv.slice(1);
const preloads = args.filter((_, index) => args[index - 1] === '-r');
const folder = args.find((arg) => !arg.startsWith('-') && existsSync(join(arg, 'package.json')));

if (folder) {
  const manifest = require(resolve(folder, 'package.json'));
  process.defaultApp = true;
  app.setAppPath(resolve(folder));
  app.setName(manifest.productName ?? manifest.name);
  app.setVersion(manifest.version);
  for (const module of preloads) require(module);
  require(resolve(folder, manifest.main));
} else {
  console.error('Name the folder of an Electron app.');
  app.exit(2);
}
