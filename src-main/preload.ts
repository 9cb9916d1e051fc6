import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHANNELS, type Bridge } from './api/bridge';

const bridge: Bridge = {
  call: (name, input) => ipcRenderer.invoke(CHANNELS.call, name, input),
  listen: (listener) => void ipcRenderer.on(CHANNELS.event, (_, name: string, payload) => listener(name, payload)),
};
contextBridge.exposeInMainWorld('riffle', bridge);

// Paths are read here, out of the page's reach. A file that a script makes up has none.
window.addEventListener('drop', (event) => {
  const files = Array.from(event.dataTransfer?.files ?? []);
  const paths = files.map((file) => webUtils.getPathForFile(file)).filter((path) => path !== '');
  if (paths.length > 0) ipcRenderer.send(CHANNELS.drop, paths);
});

// A port cannot cross the context bridge, so the page posts it to its own window.
window.addEventListener('message', (event) => {
  if (event.source === window && event.data === CHANNELS.capturePort && event.ports.length === 1) {
    ipcRenderer.postMessage(CHANNELS.capturePort, null, [event.ports[0]]);
  }
});
