// Rebuilds on each edit. A change to the page reloads it, and a change to the main process restarts the app.
import { once } from 'node:events';
import { watch } from 'node:fs';
import { join } from 'node:path';
import { spawnApp } from './launch.js';
import { printMessage, projectFolder, runScript } from './run.js';
import { build } from './setup.js';

let app;
let rebuildTimer;
let mainChanged = false;

function startApp() {
  app = spawnApp(process.argv.slice(2), { stdio: ['inherit', 'inherit', 'inherit', 'ipc'] });
  app.on('exit', (status) => process.exit(status ?? 0));
}

async function rebuild() {
  try {
    build();
  } catch (error) {
    return printMessage(error.message);
  }
  if (!mainChanged) return app.send('reload');
  mainChanged = false;
  // Unsaved edits come back from the journal, as they do after a crash.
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
