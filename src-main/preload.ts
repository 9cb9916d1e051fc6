import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHANNELS, type Bridge, type Reply } from './api/bridge';

const unanswered = new Map<string, (reply: Reply) => void>();

function call(name: string, input: unknown): Promise<Reply> {
  // A reply can outlive the page that asked for it, so a reloaded page must not use the same ids again.
  const callId = crypto.randomUUID();
  return new Promise((resolve) => {
    ipcRenderer.send(CHANNELS.call, callId, name, input);
    unanswered.set(callId, resolve);
  });
}

ipcRenderer.on(CHANNELS.reply, (_, callId: string, reply: Reply) => {
  unanswered.get(callId)?.(reply);
  unanswered.delete(callId);
});

const bridge: Bridge = {
  call,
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
