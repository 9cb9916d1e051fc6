import type { WindowState } from '../../src-main/api/calls/shell-calls';
import { recorder } from '../capture/recorder.svelte';
import { commands } from '../commands/commands.svelte';
import { isTextField } from '../commands/keyboard';
import { call } from './bridge';
import { Latest } from './latest.svelte';
import { notices } from './notices.svelte';
import { tabs } from './tabs.svelte';

function title(): string {
  if (recorder.take) return `${recorder.takeName || 'Waiting to record'} - Riffle`;
  const view = tabs.front?.view;
  return view ? `${view.dirty ? '*' : ''}${view.name} - Riffle` : 'Riffle';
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
    // Only the front tab's view can change, apart from one that has just come back, which the main process knows.
    new Latest(
      () => (tabs.front ? { id: tabs.front.id, view: tabs.front.tabView } : null),
      (request) => call('setTabView', request),
    );
  });
}
