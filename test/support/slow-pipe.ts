import type { Riffle } from './app';

/** From now on, all that the main process sends to the page arrives `delayMs` late and in order, as on a busy machine. */
export async function slowPipeToPage({ app }: Riffle, delayMs: number): Promise<void> {
  await app.evaluate(({ BrowserWindow }, delayMs) => {
    const frame = BrowserWindow.getAllWindows()[0].webContents.mainFrame;
    const send = frame.send.bind(frame);
    frame.send = (channel, ...values) => void setTimeout(send, delayMs, channel, ...structuredClone(values));
  }, delayMs);
}
