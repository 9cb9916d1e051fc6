import type { Samples } from '../../core/audio';
import { DEFAULT_BUFFERING, SAMPLE_FORMATS, STREAM, type ChannelMap, type Pointer, type SampleSpec } from './libpulse';
import type { SoundServer } from './sound-server';

const SAMPLE_BYTES = 4;
const FRAGMENT_SECONDS = 0.02;
/** Monitoring is this late, and audio that would make it more than twice as late is dropped. */
const PLAYBACK_SECONDS = 0.05;

/** Float or 32-bit integer samples. With no channel map, the server mixes to the usual channels for their number. */
export interface StreamShape {
  readonly spec: SampleSpec;
  readonly channelMap: ChannelMap | null;
}

export function stereoAt(rate: number): StreamShape {
  return { spec: { format: SAMPLE_FORMATS.float, rate, channels: 2 }, channelMap: null };
}

/** A stream from or to one device of the sound server. */
export class ServerStream {
  #stream: Pointer | null;

  private constructor(
    private readonly server: SoundServer,
    private readonly shape: StreamShape,
    name: string,
    properties: Record<string, string>,
  ) {
    const { pulse } = server;
    const list = pulse.newProperties();
    for (const [key, value] of Object.entries(properties)) pulse.setProperty(list, key, value);
    this.#stream = pulse.newStream(server.context, name, shape.spec, shape.channelMap, list);
    pulse.freeProperties(list);
    if (!this.#stream) throw server.fault;
  }

  /** With a channel map, it gives the source's samples as they are. It ends if the source goes, and is never moved. */
  static record(server: SoundServer, source: string, shape: StreamShape): Promise<ServerStream> {
    const isExact = shape.channelMap !== null;
    // PipeWire would resample to the rate of its graph.
    const stream = new ServerStream(
      server,
      shape,
      'Recording',
      isExact ? { 'node.force-rate': String(shape.spec.rate) } : {},
    );
    const flags = STREAM.adjustLatency | STREAM.dontMove | (isExact ? STREAM.noRemap | STREAM.noRemix : 0);
    const buffering = { ...DEFAULT_BUFFERING, fragsize: stream.#bytesIn(FRAGMENT_SECONDS) };
    return stream.#opened(server.pulse.record(stream.#stream, source, buffering, flags));
  }

  /** A null sink is the default one. */
  static play(server: SoundServer, sink: string | null, shape: StreamShape): Promise<ServerStream> {
    const stream = new ServerStream(server, shape, 'Monitoring', {});
    const tlength = stream.#bytesIn(PLAYBACK_SECONDS);
    const buffering = { ...DEFAULT_BUFFERING, tlength, maxlength: 2 * tlength };
    return stream.#opened(server.pulse.play(stream.#stream, sink, buffering, STREAM.adjustLatency, null, null));
  }

  get isLive(): boolean {
    return this.#stream !== null && this.server.pulse.streamState(this.#stream) === STREAM.ready;
  }

  /** The chunks that have arrived, at a WAV's scale. */
  read(): Samples[] {
    const { pulse } = this.server;
    const chunks: Samples[] = [];
    const [data, size]: [[Pointer | null], [number]] = [[null], [0]];
    while (pulse.peek(this.#stream, data, size) === 0 && size[0] > 0) {
      // A hole has no data. It is left out, and the clock then shows it as a gap.
      if (data[0]) chunks.push(this.#copy(data[0], Number(size[0])));
      pulse.drop(this.#stream);
    }
    return chunks;
  }

  write(samples: Float32Array): void {
    if (this.isLive) this.server.pulse.write(this.#stream, samples, samples.byteLength, null, 0, 0);
  }

  close(): void {
    if (!this.#stream) return;
    this.server.pulse.disconnectStream(this.#stream);
    this.server.pulse.releaseStream(this.#stream);
    this.#stream = null;
  }

  #bytesIn(seconds: number): number {
    return Math.round(seconds * this.shape.spec.rate) * this.shape.spec.channels * SAMPLE_BYTES;
  }

  #copy(data: Pointer, byteCount: number): Samples {
    const floats = new Float32Array(byteCount / SAMPLE_BYTES);
    this.server.pulse.copy(floats, data, byteCount);
    if (this.shape.spec.format === SAMPLE_FORMATS.float) return floats;
    const doubles = new Float64Array(new Int32Array(floats.buffer));
    for (let index = 0; index < doubles.length; index++) doubles[index] /= 2 ** 31;
    return doubles;
  }

  async #opened(status: number): Promise<ServerStream> {
    try {
      if (status === 0) await this.server.until(() => this.server.pulse.streamState(this.#stream) >= STREAM.ready);
      if (this.isLive) return this;
      throw this.server.fault;
    } catch (error) {
      this.close();
      throw error;
    }
  }
}
