import type { Samples } from '../../core/audio';
import { findComputerSound } from './devices';
import { ServerStream, type StreamShape } from './server-stream';
import type { SoundServer } from './sound-server';

const CHECK_MS = 500;

/** What the default output plays. It moves to another output when that becomes the default, as headphones do. */
export class ComputerSound {
  #stream: ServerStream;
  #sourceName: string;
  #timer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly server: SoundServer,
    private readonly shape: StreamShape,
    sourceName: string,
    stream: ServerStream,
  ) {
    [this.#stream, this.#sourceName] = [stream, sourceName];
    this.#checkLater();
  }

  static async record(server: SoundServer, sourceName: string, shape: StreamShape): Promise<ComputerSound> {
    return new ComputerSound(server, shape, sourceName, await ServerStream.record(server, sourceName, shape));
  }

  read(): Samples[] {
    return this.#stream.read();
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#stream.close();
  }

  #checkLater(): void {
    // A move that fails is tried again. Meanwhile no audio comes, which the take reports.
    const checkLater = (): void => this.#checkLater();
    this.#timer = setTimeout(() => void this.#followDefault().then(checkLater, checkLater), CHECK_MS);
  }

  async #followDefault(): Promise<void> {
    const source = await findComputerSound(this.server);
    if (!source || (source.name === this.#sourceName && this.#stream.isLive)) return;
    // The new output may have other channels, which the server must then mix to those of the take.
    const { spec } = this.shape;
    const channelMap = this.shape.channelMap && source.spec.channels === spec.channels ? source.channelMap : null;
    const stream = await ServerStream.record(this.server, source.name, { spec, channelMap });
    this.#stream.close();
    [this.#stream, this.#sourceName] = [stream, source.name];
  }
}
