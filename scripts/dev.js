// Rebuilds on each edit. A change to the page reloads it, and a change to the main process restarts the app.
import { once } from 'node:events';
import { watch } from 'node:fs';
import { join } from 'node:path';
import { spawnApp } from './launch.js';
import { main, root, say } from './run.js';
import { build } from './setup.js';

let app;
let timer;
let mainChanged = false;

function start() {
  app = spawnApp(process.argv.slice(2), { stdio: ['inherit', 'inherit', 'inherit', 'ipc'] });
  app.on('exit', (status) => process.exit(status ?? 0));
}

async function refresh() {
  try {
    build();
  } catch (error) {
    return say(error.message);
  }
  if (!mainChanged) return app.send('reload');
  mainChanged = false;
  // Unsaved edits come back from the journal, as they do after a crash.
  app.removeAllListeners('exit');
  app.kill('SIGKILL');
  await once(app, 'exit');
  start();
}

await main(() => {
  start();
  for (const folder of ['src-main', 'src-renderer']) {
    watch(join(root, folder), { recursive: true }, () => {
      mainChanged ||= folder === 'src-main';
      clearTimeout(timer);
      timer = setTimeout(refresh, 150);
    });
  }
});
