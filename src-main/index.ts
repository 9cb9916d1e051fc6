import { Menu, app } from 'electron';
import { join } from 'node:path';
import { confinePages, confineSession } from './shell/confinement';
import { DesktopFiles } from './shell/desktop-files';
import { logInfo, startLog } from './shell/log';
import { declareScheme, servePage } from './shell/page-origin';
import { abandonStart } from './shell/start-watch';
import { createPools } from './workspace/pools';

const desktopFiles = new DesktopFiles();

if (desktopFiles.isFirstInstance) {
  // The first threads load on another core, while this one loads the application and starts Chromium.
  const pools = createPools(join(app.getAppPath(), 'dist', 'main', 'worker.cjs'));
  const loading = import('./shell/application');
  startLog(app.getPath('userData'));
  logInfo(`Riffle ${app.getVersion()} on Electron ${process.versions.electron}, ${process.platform} ${process.arch}`);
  // This spares Electron the building of its default menu.
  Menu.setApplicationMenu(null);
  declareScheme();
  confinePages();
  Promise.all([loading, app.whenReady()])
    .then(([{ Application }]) => {
      confineSession();
      servePage(join(app.getAppPath(), 'dist', 'renderer'));
      new Application(desktopFiles, pools).start();
    })
    .catch(abandonStart);
} else {
  // The files are handed over. `quit` would start the rest of Chromium first, in the running Riffle's data folder.
  app.exit();
}
