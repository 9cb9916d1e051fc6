import * as electron from 'electron';
import { CHANNELS, type Bridge } from './api/bridge';

const { contextBridge, ipcRenderer } = electron;

const bridge: Bridge = {
  call: (name, input) => ipcRenderer.invoke(CHANNELS.call, name, input),
  listen: (listener) => void ipcRenderer.on(CHANNELS.event, (_, name: string, payload) => listener(name, payload)),
};
contextBridge.exposeInMainWorld('riffle', bridge);

/** The one difference between Electron versions in this project: `webUtils` came in 29, and `File.path` left in 32. */
function pathOf(file: File): string {
  return electron.webUtils?.getPathForFile(file) ?? (file as File & { path: string }).path;
}

// Paths are read here, out of the page's reach. A file that a script makes up has none.
window.addEventListener('drop', (event) => {
  const paths = Array.from(event.dataTransfer?.files ?? [], pathOf).filter((path) => path !== '');
  if (paths.length > 0) ipcRenderer.send(CHANNELS.drop, paths);
});

// A port cannot cross the context bridge, so the page posts it to its own window.
window.addEventListener('message', (event) => {
  if (event.source === window && event.data === CHANNELS.capturePort && event.ports.length === 1) {
    ipcRenderer.postMessage(CHANNELS.capturePort, null, [event.ports[0]]);
  }
});
