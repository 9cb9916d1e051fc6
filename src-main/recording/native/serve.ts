// The native input's own process. It answers the main process's requests, one at a time.
import type { ListedDevice, MonitorRequest, NativeInputRequest, NativeSource } from '../../api/calls/input-calls';
import type { CaptureMessage, CaptureReply, InputFormat } from '../../api/capture/port';
import { errorMessage } from '../../core/error';
import { NativeCapture } from './capture';
import { findSource } from './devices';
import { SoundServer } from './sound-server';

interface Port<Incoming, Outgoing> {
  on(event: 'message', listener: (message: { data: Incoming; ports: CapturePort[] }) => void): unknown;
  postMessage(message: Outgoing): void;
}

interface CapturePort extends Port<CaptureReply, CaptureMessage> {
  on(event: 'message', listener: (message: { data: CaptureReply; ports: CapturePort[] }) => void): unknown;
  on(event: 'close', listener: () => void): unknown;
  start(): void;
}

export interface NativeOperations {
  find(device: ListedDevice): Promise<NativeSource | null>;
  /** The audio goes to the port that comes with the request, until the other end closes that. */
  open(request: NativeInputRequest, port: CapturePort): Promise<InputFormat>;
  monitor(request: MonitorRequest): Promise<void>;
}

export interface NativeRequest {
  readonly name: keyof NativeOperations;
  readonly input: unknown;
}

/** Answers come in the order of the requests. */
export type NativeAnswer = { readonly result: unknown } | { readonly problem: string };

export function serveNativeInput(parent: Port<NativeRequest, NativeAnswer>): void {
  let current: NativeCapture | undefined;
  let lastTurn = Promise.resolve();
  const inTurn = (work: () => void | Promise<void>): void => void (lastTurn = lastTurn.then(work));

  const operations: NativeOperations = {
    async find(device) {
      const server = await SoundServer.connect();
      return findSource(server, device).finally(() => server.close());
    },
    async open(request, port) {
      const capture = (current = await NativeCapture.open(request, (message) => port.postMessage(message)));
      port.on('message', ({ data }) => capture.receive(data));
      port.on('close', () =>
        inTurn(() => {
          if (current === capture) current = undefined;
          capture.close();
        }),
      );
      port.start();
      return capture.format;
    },
    monitor: async (request) => current?.monitor(request),
  };

  parent.on('message', ({ data: { name, input }, ports: [port] }) =>
    inTurn(() =>
      operations[name](input as never, port).then(
        (result) => parent.postMessage({ result }),
        (error) => parent.postMessage({ problem: errorMessage(error) }),
      ),
    ),
  );
}
