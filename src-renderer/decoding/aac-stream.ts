import type { AacAnswer, AacBatch, AacConfig } from '../../src-main/api/calls/decoder-calls';

type Runs = NonNullable<AacAnswer>;
type Run = NonNullable<Runs[number]>;

/** Only planar float is a format that every version of WebCodecs can copy to. */
function runOf(data: AudioData): Run {
  const { sampleRate, numberOfChannels: channelCount, numberOfFrames } = data;
  const [plane, samples] = [new Float32Array(numberOfFrames), new Float32Array(numberOfFrames * channelCount)];
  for (let channel = 0; channel < channelCount; channel++) {
    data.copyTo(plane, { planeIndex: channel, format: 'f32-planar' });
    for (let frame = 0; frame < numberOfFrames; frame++) samples[frame * channelCount + channel] = plane[frame];
  }
  return { sampleRate, channelCount, samples };
}

async function isSupported(config: AacConfig): Promise<boolean> {
  if (typeof AudioDecoder === 'undefined') return false;
  return (await AudioDecoder.isConfigSupported(config).catch(() => null))?.supported === true;
}

/** Decodes one file's packets, batch by batch. A bad packet closes an `AudioDecoder`, so another takes over after it. */
export class AacStream {
  private decoder: AudioDecoder | null = null;
  /** The packets that the decoder has been given and has not answered. Each gives one output. */
  private unanswered: Uint8Array[] = [];
  private runs: Runs = [];
  private packetCount = 0;
  private isClosed = false;
  private wake: () => void = () => undefined;

  async decode({ config, packets, isLast }: AacBatch): Promise<AacAnswer> {
    if (this.packetCount === 0 && !(await isSupported(config))) return null;
    for (let waiting = packets; !this.isClosed;) {
      if (this.decoder?.state === 'closed') {
        this.decoder = null;
        if (this.unanswered.length > 0) this.runs.push(null);
        waiting = [...this.unanswered.splice(0).slice(1), ...waiting];
      }
      const decoder = (this.decoder ??= this.open(config));
      for (const data of waiting) {
        this.unanswered.push(data);
        // Chromium wants times that rise, and the main process keeps the real ones.
        decoder.decode(new EncodedAudioChunk({ type: 'key', timestamp: 1e6 * this.packetCount++, data }));
      }
      waiting = [];
      // A flush would reset the decoder and make a click, so until the end this only waits for its queue to empty.
      if (isLast) await decoder.flush().catch(() => undefined);
      while (decoder.state !== 'closed' && decoder.decodeQueueSize > 0) {
        await new Promise<void>((resolve) => (this.wake = resolve));
      }
      if (decoder.state !== 'closed' || this.unanswered.length === 0) break;
    }
    if (isLast) this.runs.push(...this.unanswered.splice(0).map(() => null));
    return this.runs.splice(0);
  }

  close(): void {
    this.isClosed = true;
    if (this.decoder?.state === 'configured') this.decoder.close();
    this.wake();
  }

  private open(config: AacConfig): AudioDecoder {
    const decoder = new AudioDecoder({
      output: (data) => {
        this.unanswered.shift();
        this.runs.push(runOf(data));
        data.close();
      },
      error: () => this.wake(),
    });
    decoder.addEventListener('dequeue', () => this.wake());
    decoder.configure(config);
    return decoder;
  }
}
