import type { WebContents } from 'electron';
import { CHANNELS } from '../api/bridge';
import type { Notice } from '../api/document-views';
import type { Emit } from '../api/ipc';
import { Cancelled, explain } from '../core/error';
import { logError, logInfo } from './log';

/** These wait while the page loads. It asks for all else that it has missed, but nothing would tell it these again. */
const KEPT_EVENTS = ['notice', 'showDocument'];

/** Sends events to the page. */
export class PageLink {
  private page: WebContents | null = null;
  private readonly waiting: [name: string, payload: unknown][] = [];

  connect(page: WebContents): void {
    this.page = page;
    for (const event of this.waiting.splice(0)) page.send(CHANNELS.event, ...event);
  }

  disconnect(): void {
    this.page = null;
  }

  readonly emit: Emit = (name, payload) => {
    if (name === 'notice') logInfo((payload as Notice).text);
    // Outside a microtask, `send` first runs the pending microtasks, and their events would overtake this one.
    queueMicrotask(() => {
      if (this.page && !this.page.isDestroyed()) this.page.send(CHANNELS.event, name, payload);
      else if (KEPT_EVENTS.includes(name)) this.waiting.push([name, payload]);
    });
  };

  readonly notify = (notice: Notice): void => this.emit('notice', notice);

  /** Shows a failure that has no call to reject. */
  readonly report = (thrown: unknown): void => {
    const error = explain(thrown, 'finish that');
    if (error instanceof Cancelled) return;
    logError(thrown);
    this.notify({ kind: 'error', text: error.message });
  };
}
