import { MessageChannelMain, type MessagePortMain } from 'electron';
import type { Handlers } from '../../api/call';
import type { inputCalls } from '../../api/calls/input-calls';
import type { CaptureMessage } from '../../api/capture/port';
import type { Emit } from '../../api/ipc';
import { errorMessage, RiffleError } from '../../core/error';
import type { Recorder } from '../../recording/recorder';
import { NativeProcess } from './native-process';

/** Gives the recorder its one open input: a port from the page, or from the native input's process. */
export class Inputs {
  readonly #process = new NativeProcess();
  #open: { readonly isNative: boolean; close(): void } | undefined;

  constructor(
    private readonly recorder: Recorder,
    private readonly emit: Emit,
  ) {}

  readonly handlers: Handlers<typeof inputCalls> = {
    findNativeSource: ({ device }) =>
      this.#process.ask('find', device).then(
        (source) => ({ source }),
        (error) => ({ problem: errorMessage(error) }),
      ),
    openNativeInput: async (request) => {
      if (this.recorder.isRecording) throw new RiffleError('recording', 'The input cannot change during a take.');
      const { port1, port2 } = new MessageChannelMain();
      const opened = this.#attach(port1, true);
      const format = await this.#process.ask('open', request, port2).catch((error: unknown) => {
        this.#closeNative();
        throw error;
      });
      // The answer and the port are not ordered, and a take can start only once the port has opened.
      await opened;
      return format;
    },
    monitorNativeInput: (request) => this.#process.ask('monitor', request),
    closeNativeInput: () => this.#closeNative(),
  };

  attachPagePort(port: MessagePortMain): void {
    void this.#attach(port, false);
  }

  /** The native input does not need the page, so its take goes on. Any other take ends with the page. */
  pageLost(): void {
    if (!this.#open?.isNative) void this.recorder.stop('crash');
    else if (!this.recorder.isRecording) this.#closeNative();
  }

  #closeNative(): void {
    if (!this.#open?.isNative) return;
    this.#open.close();
    this.#open = undefined;
  }

  /** Resolves once the port has sent its first message, or has closed. */
  #attach(port: MessagePortMain, isNative: boolean): Promise<unknown> {
    this.#open?.close();
    const connection = this.recorder.connect((message) => port.postMessage(message), isNative ? 'inputCrash' : 'crash');
    const open = (this.#open = {
      isNative,
      close() {
        port.removeAllListeners();
        connection.close();
        port.close();
      },
    });
    const lose = (): void => {
      if (!isNative) return connection.close();
      open.close();
      this.emit('nativeInputLost', null);
    };
    port.on('message', ({ data }: { data: CaptureMessage | null }) => {
      connection.receive(data);
      if (data?.type === 'ended') lose();
    });
    port.on('close', lose);
    port.start();
    return new Promise((resolve) => {
      port.once('message', resolve);
      port.once('close', () => resolve(null));
    });
  }
}
