import '@fontsource-variable/inter/wght.css';
import './styles/controls.css';
import './styles/tokens.css';
import { mount } from 'svelte';
import { microphoneSwitch } from './capture/microphone-switch.svelte';
import { recorder } from './capture/recorder.svelte';
import { commands } from './commands/commands.svelte';
import { listenForKeys } from './commands/keyboard';
import App from './components/App.svelte';
import { serveAac } from './decoding/serve-aac';
import { player } from './playback/player.svelte';
import { call, on } from './state/bridge';
import { notices } from './state/notices.svelte';
import { shell } from './state/shell.svelte';
import { tabs } from './state/tabs.svelte';
import { mirrorWindowState } from './state/window-state.svelte';

window.addEventListener('error', ({ error }) => error && notices.report(error));
window.addEventListener('unhandledrejection', ({ reason }) => notices.report(reason));

try {
  await Promise.all([shell.init(), tabs.init()]);
  mount(App, { target: document.body });
  listenForKeys();
  on('command', ({ id }) => commands.run(id));
  mirrorWindowState();
  serveAac();
  await recorder.init();
  await call('pageReady', {});
  microphoneSwitch.init();
  player.prepareOutput();
} catch (error) {
  await call('pageFailed', { text: (error instanceof Error ? error.message : String(error)).slice(0, 16384) });
}
