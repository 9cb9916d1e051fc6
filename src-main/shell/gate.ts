import { ipcMain, type IpcMainEvent, type MessagePortMain, type WebContents } from 'electron';
import * as v from 'valibot';
import { CHANNELS, type Reply } from '../api/bridge';
import type { Handlers } from '../api/call';
import { calls, type CallName } from '../api/ipc';
import { Cancelled, explain } from '../core/error';
import { logError } from './log';
import { PAGE_URL } from './page-origin';

export interface Receivers {
  readonly handlers: Handlers<typeof calls>;
  onDrop(paths: string[]): void;
  onCapturePort(port: MessagePortMain): void;
}

const refusal = (why: string): Reply => ({
  kind: 'failed',
  code: 'refused',
  message: `Riffle refused a request: ${why}`,
});

async function answer(handlers: Receivers['handlers'], name: unknown, input: unknown): Promise<Reply> {
  if (typeof name !== 'string' || !Object.hasOwn(calls, name)) return refusal('there is no such call.');
  const checked = v.safeParse(calls[name as CallName].input, input, { abortEarly: true });
  if (!checked.success) return refusal(`${v.getDotPath(checked.issues[0]) ?? 'its input'} is not valid for ${name}.`);
  // Outside a microtask, any call into Electron first runs the pending microtasks. A handler's promises could then
  // settle in the middle of its own statements. Waiting here makes the handler itself run in a microtask.
  await Promise.resolve();
  try {
    const handler = handlers[name as CallName] as (input: unknown) => unknown;
    return { kind: 'done', value: await handler(checked.output) };
  } catch (thrown) {
    const error = explain(thrown, 'finish that');
    if (error instanceof Cancelled) return { kind: 'cancelled' };
    logError(thrown);
    return { kind: 'failed', code: error.code, message: error.message };
  }
}

/** The only way from the page into the main process. It checks who sent each message, and what is in it. */
export function openGate(page: WebContents, receivers: Receivers): void {
  const trusted = ({ sender, senderFrame }: IpcMainEvent): boolean =>
    sender === page && senderFrame?.parent === null && senderFrame.url === PAGE_URL;

  ipcMain.on(CHANNELS.call, (event, callId: unknown, name: unknown, input: unknown) => {
    const send = (reply: Reply): void => {
      if (!event.sender.isDestroyed()) event.reply(CHANNELS.reply, callId, reply);
    };
    if (trusted(event)) void answer(receivers.handlers, name, input).then(send);
    else send(refusal('it did not come from the window.'));
  });
  ipcMain.on(CHANNELS.drop, (event, paths: unknown) => {
    if (trusted(event) && v.is(v.array(v.string()), paths)) receivers.onDrop(paths);
  });
  ipcMain.on(CHANNELS.capturePort, (event) => {
    if (trusted(event) && event.ports.length === 1) receivers.onCapturePort(event.ports[0]);
  });
}
