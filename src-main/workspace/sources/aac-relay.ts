// An import runs in a worker thread, and only the main thread can reach the window's decoder. A port joins the two.
import { once } from 'node:events';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { AacAnswer, AacBatch } from '../../api/calls/decoder-calls';
import type { AacDecoder } from '../../formats/aac/decode';
import type { AacStream, WorkspaceHost } from '../host';

/** The main thread's side. It answers on the port for as long as `use` runs. A host with no decoder gives no port. */
export async function withAacPort<Result>(
  host: Pick<WorkspaceHost, 'openAacStream'>,
  use: (port: MessagePort | undefined) => Promise<Result>,
): Promise<Result> {
  if (!host.openAacStream) return use(undefined);
  const { port1, port2 } = new MessageChannel();
  let stream: AacStream | undefined;
  port1.on('message', (batch: AacBatch) => {
    stream ??= host.openAacStream?.();
    void stream?.decode(batch).then((answer) => port1.postMessage(answer));
  });
  try {
    return await use(port2);
  } finally {
    port1.close();
    stream?.close();
  }
}

/** The worker's side. */
export function aacDecoderAt(port: MessagePort): AacDecoder {
  return async (batch) => {
    port.postMessage(batch);
    const [answer] = await once(port, 'message');
    return answer as AacAnswer;
  };
}
