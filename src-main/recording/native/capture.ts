import type { MonitorRequest, NativeInputRequest } from '../../api/calls/input-calls';
import { CaptureSender } from '../../api/capture/capture-sender';
import type { CaptureMessage, CaptureReply, InputFormat } from '../../api/capture/port';
import type { Samples } from '../../core/audio';
import { RiffleError } from '../../core/error';
import { ComputerSound } from './computer-sound';
import { encodingOf, exactShapeOf, findComputerSound, findListed } from './devices';
import { CONTEXT, type DeviceInfo } from './libpulse';
import { ServerStream, stereoAt } from './server-stream';
import { SoundServer } from './sound-server';

/** Mixes the listed channels into each side of a stereo signal. */
function mixSides(samples: Samples, channelCount: number, sides: readonly (readonly number[])[]): Float32Array {
  const mix = new Float32Array((2 * samples.length) / channelCount);
  sides.forEach((channels, side) => {
    for (const channel of channels) {
      for (let from = channel, to = side; from < samples.length; from += channelCount, to += 2) {
        mix[to] += samples[from] / channels.length;
      }
    }
  });
  return mix;
}

async function computerSource(server: SoundServer): Promise<DeviceInfo> {
  const source = await findComputerSound(server);
  if (!source) throw new RiffleError('no-input', 'The computer has no output whose sound could be recorded.');
  return source;
}

async function namedSource(server: SoundServer, name: string): Promise<DeviceInfo> {
  const source = (await server.sources()).find((each) => each.name === name);
  if (!source) throw new RiffleError('no-input', 'The input is no longer connected.');
  return source;
}

/** One opening of an input of the sound server, whose audio flows to a capture port until it is closed. */
export class NativeCapture {
  readonly #sender: CaptureSender;
  #monitor: { readonly stream: ServerStream; readonly sides: readonly number[][] } | undefined;

  private constructor(
    private readonly server: SoundServer,
    readonly format: InputFormat,
    private readonly device: ServerStream | ComputerSound,
    private readonly computer: ComputerSound | undefined,
    post: (message: CaptureMessage) => void,
  ) {
    this.#sender = new CaptureSender(format, post);
    const stop = server.watch(() => {
      this.#read();
      if (this.#isLive) return;
      stop();
      this.#sender.end();
    });
  }

  static async open(request: NativeInputRequest, post: (message: CaptureMessage) => void): Promise<NativeCapture> {
    const server = await SoundServer.connect();
    let computer: ComputerSound | undefined;
    try {
      const source = await (request.source === null ? computerSource(server) : namedSource(server, request.source));
      const { rate: sampleRate, channels: channelCount } = source.spec;
      const withComputer = request.withComputer && request.source !== null;
      if (withComputer)
        computer = await ComputerSound.record(server, (await computerSource(server)).name, stereoAt(sampleRate));
      const kind = request.source === null ? ComputerSound : ServerStream;
      const device = await kind.record(server, source.name, exactShapeOf(source));
      const deviceName = source.description.slice(0, 512);
      const format = { sampleRate, channelCount, withComputer, encoding: encodingOf(source), deviceName };
      return new NativeCapture(server, format, device, computer, post);
    } catch (error) {
      computer?.close();
      server.close();
      throw error;
    }
  }

  receive(reply: CaptureReply): void {
    this.#sender.receive(reply);
  }

  async monitor({ sides, output }: MonitorRequest): Promise<void> {
    this.#monitor?.stream.close();
    this.#monitor = undefined;
    if (!sides) return;
    const sink = output && findListed(await this.server.sinks(), output);
    const stream = await ServerStream.play(this.server, sink?.name ?? null, stereoAt(this.format.sampleRate));
    this.#monitor = { stream, sides };
  }

  close(): void {
    for (const stream of [this.#monitor?.stream, this.computer, this.device]) stream?.close();
    this.server.close();
  }

  get #isLive(): boolean {
    const { server, device } = this;
    return device instanceof ServerStream ? device.isLive : server.pulse.contextState(server.context) === CONTEXT.ready;
  }

  #read(): void {
    const { channelCount } = this.format;
    for (const samples of this.computer?.read() ?? []) this.#sender.addComputer(samples);
    for (const samples of this.device.read()) {
      this.#sender.noteArrival(samples.length / channelCount);
      this.#sender.add(samples);
      this.#monitor?.stream.write(mixSides(samples, channelCount, this.#monitor.sides));
    }
  }
}
