import type { WindowState } from '../../src-main/api/calls/shell-calls';
import type { TabView } from '../../src-main/api/tab-view';
import { recorder } from '../capture/recorder.svelte';
import { commands } from '../commands/commands.svelte';
import { isTextField } from '../commands/keyboard';
import { call } from './bridge';
import { notices } from './notices.svelte';
import { tabs } from './tabs.svelte';

/** Scrolling changes the view at every frame, and a call for each would slow it. */
const SCROLL_DELAY_MS = 200;

function title(): string {
  if (recorder.take && !tabs.shown) return `${recorder.takeName || 'Waiting to record'} - Riffle`;
  const view = tabs.front?.view;
  return view ? `${view.dirty ? '*' : ''}${view.name} - Riffle` : 'Riffle';
}

/** Only the front tab's view can change, apart from one that has just come back, which the main process knows. */
function mirrorTabViews(): void {
  const unsent: Record<string, TabView> = {};
  let timer: number | undefined;
  let lastWithoutZoom = '';
  const send = (): void => {
    clearTimeout(timer);
    timer = undefined;
    for (const [id, view] of Object.entries(unsent)) {
      delete unsent[id];
      call('setTabView', { id, view }).catch(notices.report);
    }
  };
  $effect(() => {
    if (!tabs.front) return;
    const { id, tabView } = tabs.front;
    const withoutZoom = JSON.stringify({ id, ...tabView, zoom: null });
    unsent[id] = tabView;
    if (withoutZoom === lastWithoutZoom) timer ??= window.setTimeout(send, SCROLL_DELAY_MS);
    else send();
    lastWithoutZoom = withoutZoom;
  });
}

/** Keeps the title bar, the native menus and the record of the open tabs in step with the page. */
export function mirrorWindowState(): void {
  let typing = $state(false);
  // Focus also moves while Svelte removes an element, when state may not be written.
  const noteFocus = (): void => queueMicrotask(() => (typing = isTextField(document.activeElement)));
  for (const name of ['focusin', 'focusout']) window.addEventListener(name, noteFocus);

  const state = $derived(
    JSON.stringify({
      trueConditions: commands.trueConditions,
      checked: commands.checked,
      typing,
      title: title().slice(-1024),
      documentId: tabs.shown?.id ?? null,
      dirty: tabs.list.some(({ view }) => view.dirty),
    } satisfies WindowState),
  );
  $effect.root(() => {
    $effect(() => {
      const current = JSON.parse(state) as WindowState;
      document.title = current.title;
      call('setWindowState', current).catch(notices.report);
    });
    mirrorTabViews();
  });
}
