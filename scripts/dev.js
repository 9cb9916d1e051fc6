// Rebuilds when a source file changes, then reloads the window (for src-renderer) or restarts the app (for src-main).
import { once } from 'node:events';
import { watch } from 'node:fs';
import { join } from 'node:path';
import { spawnApp } from './launch.js';
import { printMessage, projectFolder, runScript } from './run.js';
import { build } from './setup.js';

/** @import { ChildProcess } from 'node:child_process' */

/** @type {ChildProcess} */
let app;
/** @type {NodeJS.Timeout | undefined} */
let rebuildTimer;
let mainChanged = false;

/** @returns {void} */
function startApp() {
  app = spawnApp(process.argv.slice(2), { stdio: ['inherit', 'inherit', 'inherit', 'ipc'] });
  app.on('exit', (status) => process.exit(status ?? 0));
}

/** @returns {Promise<void>} */
async function rebuild() {
  try {
    build();
  } catch (error) {
    printMessage(error instanceof Error ? error.message : String(error));
    return;
  }
  if (!mainChanged) {
    app.send('reload');
    return;
  }
  mainChanged = false;
  // Killing the app is safe: it recovers unsaved edits from its journal, as it does after a crash.
  app.removeAllListeners('exit');
  app.kill('SIGKILL');
  await once(app, 'exit');
  startApp();
}

await runScript(() => {
  startApp();
  for (const folder of ['src-main', 'src-renderer']) {
    watch(join(projectFolder, folder), { recursive: true }, () => {
      mainChanged ||= folder === 'src-main';
      clearTimeout(rebuildTimer);
      rebuildTimer = setTimeout(rebuild, 150);
    });
  }
});
