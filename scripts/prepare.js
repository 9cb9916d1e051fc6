// npm runs this after installing in a clone, before packing, and when it installs Riffle from a git URL.
import { existsSync, lstatSync, mkdirSync, readdirSync, realpathSync, renameSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { projectFolder, runScript } from './run.js';
import { ensureBuilt } from './setup.js';

/**
 * Works around npm/cli#6984. For `npm install -g GIT_URL`, npm clones Riffle and runs a second `npm install` in the
 * clone, which inherits `-g`. The second install renames the destination folder and puts a link to the clone in its
 * place. That link would dangle once npm deletes the clone, so this function restores the folder.
 * @returns {void}
 */
function undoLinkToTemporaryClone() {
  const prefix = process.env.npm_config_global_prefix;
  if (!prefix || !basename(projectFolder).startsWith('git-clone')) return;
  const modules = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules');
  const destination = join(modules, 'riffle');
  if (!existsSync(destination) || !lstatSync(destination).isSymbolicLink()) return;
  if (realpathSync(destination) !== realpathSync(projectFolder)) return;
  unlinkSync(destination);
  const backup = readdirSync(modules).find((name) => /^\.riffle-\w{8}$/.test(name));
  if (backup) renameSync(join(modules, backup), destination);
  else mkdirSync(destination);
}

await runScript(() => {
  undoLinkToTemporaryClone();
  ensureBuilt();
});
