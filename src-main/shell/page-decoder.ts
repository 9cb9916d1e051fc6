import type { Handlers } from '../api/call';
import type { AacAnswer, decoderCalls } from '../api/calls/decoder-calls';
import type { Emit } from '../api/ipc';
import type { AacStream } from '../workspace/host';

/** Sends AAC packets to the page, which has Electron's decoder, and waits for its answers. */
export class PageDecoder {
  private readonly waiting = new Map<number, (answer: AacAnswer) => void>();
  private lastId = 0;
  /** Streams up to this id began in a page that has gone, and its decoders went with it. */
  private lastLostId = Infinity;

  constructor(private readonly emit: Emit) {}

  readonly handlers: Handlers<typeof decoderCalls> = {
    aacDecoded: ({ streamId, answer }) => this.settle(streamId, answer),
  };

  pageReady(): void {
    this.pageLost();
    this.lastLostId = this.lastId;
  }

  pageLost(): void {
    this.lastLostId = Infinity;
    for (const streamId of [...this.waiting.keys()]) this.settle(streamId, null);
  }

  openStream(): AacStream {
    const streamId = ++this.lastId;
    return {
      decode: (batch) =>
        new Promise((resolve) => {
          if (streamId <= this.lastLostId) return resolve(null);
          this.waiting.set(streamId, resolve);
          this.emit('decodeAac', { streamId, batch });
        }),
      close: () => {
        this.settle(streamId, null);
        this.emit('closeAac', { streamId });
      },
    };
  }

  /** A stream that begins only once `wait` is over. A file that is opened at launch gets here before the page does. */
  openStreamAfter(wait: Promise<void>): AacStream {
    const opened = wait.then(() => this.openStream());
    return {
      decode: async (batch) => (await opened).decode(batch),
      close: () => void opened.then((stream) => stream.close()),
    };
  }

  private settle(streamId: number, answer: AacAnswer): void {
    this.waiting.get(streamId)?.(answer);
    this.waiting.delete(streamId);
  }
}
