import { MAX_BATCH_PACKETS, type AacAnswer, type AacBatch } from '../../api/calls/decoder-calls';
import type { Samples } from '../../core/audio';
import { RiffleError } from '../../core/error';
import type { CompressedInput } from '../compressed-input';
import { usualSpeakerMask, type DecodedSink } from '../decoded-audio';
import { channelFitter, type Layout } from '../salvage/layout';
import { StreamResampler } from '../salvage/stream-resampler';
import type { Track, TrackCodec } from '../tracks/track';
import { TrackOutput } from '../tracks/track-output';

/** One stream's way to the window's decoder. */
export type AacDecoder = (batch: AacBatch) => Promise<AacAnswer>;

type Run = NonNullable<NonNullable<AacAnswer>[number]>;

const PACKET_FRAMES = 1024;
const MAX_BATCH_BYTES = 1 << 20;
const CANCEL_CHECK_MS = 100;

/** AAC's four channels are the three in front and one behind. */
function layoutOf({ sampleRate, channelCount }: Run): Layout {
  return { sampleRate, channelCount, channelMask: channelCount === 4 ? 0x107 : usualSpeakerMask(channelCount) };
}

/** Waits for an answer, unless the user cancels first. */
function cancellable(answer: Promise<AacAnswer>, input: CompressedInput): Promise<AacAnswer> {
  let timer: NodeJS.Timeout;
  const cancelled = new Promise<never>((_, reject) => {
    timer = setInterval(
      () =>
        void Promise.resolve()
          .then(() => input.reportProgress())
          .catch(reject),
      CANCEL_CHECK_MS,
    );
  });
  return Promise.race([answer, cancelled]).finally(() => clearInterval(timer));
}

class AacStream {
  readonly output: TrackOutput;
  private first: Run | undefined;
  /** Packets that failed before any had decoded, when their length was not yet known. */
  private lostCount = 0;
  private resampling: { fromRate: number; resampler: StreamResampler } | undefined;

  constructor(
    track: Track,
    private readonly codec: TrackCodec & { kind: 'aac' },
    private readonly sink: DecodedSink,
  ) {
    this.output = new TrackOutput(track, sink);
  }

  add(run: Run | null): void {
    if (run) this.first ??= this.start(run);
    if (!this.first) return void this.lostCount++;
    const { sampleRate, channelCount } = this.first;
    const packetFrames = PACKET_FRAMES * (this.hasSbr(sampleRate) ? 2 : 1);
    const lostCount = this.lostCount + (run ? 0 : 1);
    if (lostCount > 0) this.output.lose(lostCount * packetFrames);
    this.lostCount = 0;
    if (!run) return;
    // A broadcast can change its rate or its channels partway. The file takes the format of its start.
    const samples = channelFitter(layoutOf(run), layoutOf(this.first))(run.samples);
    if (run.sampleRate !== sampleRate || run.channelCount !== channelCount) {
      this.sink.warn(
        'The sample rate or the channels change partway. That audio was converted to the format of the start.',
      );
    }
    if (run.sampleRate !== this.resampling?.fromRate) this.flush();
    if (run.sampleRate === sampleRate) return this.output.write(samples);
    const emit = (converted: Samples): void => this.output.write(converted);
    this.resampling ??= {
      fromRate: run.sampleRate,
      resampler: new StreamResampler(run.sampleRate, sampleRate, channelCount, emit),
    };
    this.resampling.resampler.write(samples);
  }

  flush(): void {
    this.resampling?.resampler.flush();
    this.resampling = undefined;
  }

  /** HE-AAC doubles the rate of its core, and a stream need not announce that. */
  private hasSbr(sampleRate: number): boolean {
    return this.codec.label === 'HE-AAC' || sampleRate === 2 * this.codec.config.sampleRate;
  }

  private start(run: Run): Run {
    const encodingLabel = this.hasSbr(run.sampleRate) ? 'HE-AAC' : this.codec.label;
    this.output.start({ ...layoutOf(run), integerBits: null, encodingLabel });
    return run;
  }
}

/** Decodes a track in the window. Returns false, with nothing given to the sink, if the window cannot decode it. */
export async function decodeAacTrack(
  track: Track,
  codec: TrackCodec & { kind: 'aac' },
  decoder: AacDecoder,
  input: CompressedInput,
  sink: DecodedSink,
): Promise<boolean> {
  const stream = new AacStream(track, codec, sink);
  const { output } = stream;
  let [packets, byteCount] = [[] as Uint8Array[], 0];

  async function send(isLast: boolean): Promise<boolean> {
    const answer = await cancellable(decoder({ config: codec.config, packets, isLast }), input);
    [packets, byteCount] = [[], 0];
    if (!answer && output.isStarted) {
      throw new RiffleError('decoder-lost', `The window stopped while it was decoding "${input.name}". Open it again.`);
    }
    for (const run of answer ?? []) stream.add(run);
    return answer !== null;
  }

  for (const part of track.parts()) {
    if (part.kind === 'cut') output.cut();
    else if (part.kind === 'gap') {
      if (!(await send(true))) return false;
      output.loseUntil(part.resumeSeconds);
    } else {
      // A copy, since posting a view would post all of the buffer behind it.
      packets.push(new Uint8Array(part.bytes));
      byteCount += part.bytes.length;
      if ((packets.length === MAX_BATCH_PACKETS || byteCount > MAX_BATCH_BYTES) && !(await send(false))) return false;
    }
  }
  await send(true);
  stream.flush();
  output.finish();
  return output.isStarted;
}
