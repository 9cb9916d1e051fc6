import { isDeepStrictEqual } from 'node:util';
import { blockFramesFor } from '../../analysis/blocks';
import type { AudioReader, Samples } from '../../core/audio';
import type { Gain } from '../../document/gain';
import { SILENCE } from '../../document/pieces';
import { SampleEncoder } from '../../wav/codecs/encode';
import { losesDepth, sameSampleBytes, sampleBytes, type WavFormat } from '../../wav/format';
import { withGain } from '../apply-gain';
import { forEachRun, type Run } from '../runs';
import type { SnapshotReader } from '../snapshot';

/** Supplies audio as the bytes of one WAV format. */
export interface FrameBytes {
  /** Samples so far that were beyond full scale. */
  readonly clippedSamples: number;
  fill(startFrame: number, frameCount: number, target: Uint8Array): void;
}

function copyChannels(from: Uint8Array, to: Uint8Array, channels: readonly number[], format: WavFormat): void {
  const size = sampleBytes(format);
  for (const channel of channels) {
    for (let offset = channel * size; offset < from.length; offset += format.blockBytes) {
      for (let index = offset; index < offset + size; index++) to[index] = from[index];
    }
  }
}

/** Whether the format has samples that a 32-bit float would round. */
export function isWide({ codec, validBits }: WavFormat): boolean {
  return validBits > (codec === 'float' ? 32 : 24);
}

/**
 * Encodes audio in fixed blocks, with dither that depends only on a frame's place in that audio. So a frame gets the
 * same bytes in every save, wherever it has been moved to and however the work is split between threads.
 */
export class EncodedAudio implements FrameBytes {
  private readonly encoder: SampleEncoder;
  private readonly blockFrames: number;
  private readonly samples: Samples;
  private blockStart = -1;
  private dithered: boolean[] = [];

  constructor(
    private readonly audio: AudioReader,
    private readonly format: WavFormat,
    private readonly options: { readonly dither: boolean; readonly wide: boolean },
  ) {
    this.encoder = new SampleEncoder(format);
    this.blockFrames = blockFramesFor(format.channelCount);
    const sampleCount = Math.min(this.blockFrames, audio.frameCount) * format.channelCount;
    this.samples = options.wide ? new Float64Array(sampleCount) : new Float32Array(sampleCount);
  }

  get clippedSamples(): number {
    return this.encoder.clippedSamples;
  }

  fill(startFrame: number, frameCount: number, target: Uint8Array): void {
    const { blockBytes, channelCount } = this.format;
    for (let done = 0; done < frameCount;) {
      const from = (startFrame + done) % this.blockFrames;
      const count = Math.min(this.blockFrames - from, frameCount - done);
      this.load(startFrame + done - from);
      this.encoder.position = startFrame + done;
      const bytes = this.encoder.encode(
        this.samples.subarray(from * channelCount),
        count * channelCount,
        this.dithered,
      );
      target.set(bytes, done * blockBytes);
      done += count;
    }
  }

  private load(blockStart: number): void {
    if (blockStart === this.blockStart) return;
    const { channelCount, codec } = this.format;
    const frameCount = Math.min(this.blockFrames, this.audio.frameCount - blockStart);
    this.audio.read(blockStart, frameCount, this.samples);
    this.blockStart = blockStart;
    this.dithered = Array.from(
      { length: channelCount },
      (_, channel) => this.options.dither && codec === 'integer' && this.needsRounding(channel, frameCount),
    );
  }

  /** False for a channel whose samples fit the format exactly, as silent, reversed, inverted and untouched ones do. */
  private needsRounding(channel: number, frameCount: number): boolean {
    const { channelCount, validBits } = this.format;
    const scale = 2 ** (validBits - 1);
    for (let at = channel; at < frameCount * channelCount; at += channelCount) {
      if (!Number.isInteger(this.samples[at] * scale)) return true;
    }
    return false;
  }
}

/** Copies the bytes of each piece whose encoding matches, and encodes the rest. */
export class PieceBytes implements FrameBytes {
  clippedSamples = 0;
  private lastEncoded: { sourceId: number; gain: Gain | null; audio: EncodedAudio } | null = null;
  private readonly silentByte: number;
  private readonly allChannels: readonly number[];

  constructor(
    private readonly audio: SnapshotReader,
    private readonly format: WavFormat,
    private readonly dither: boolean,
  ) {
    // Silence is a repeat of one byte in every format: 0, or a code of its own in those of 8 bits.
    [this.silentByte] = new SampleEncoder(format).encode(new Float64Array(1), 1);
    this.allChannels = [...Array(format.channelCount).keys()];
  }

  fill(startFrame: number, frameCount: number, target: Uint8Array): void {
    forEachRun(this.audio.snapshot.runs, startFrame, frameCount, (run) => {
      const part = this.bytesOf(run, target);
      if (run.sourceId === SILENCE) return void part.fill(this.silentByte);
      const reader = this.audio.readerOf(run.sourceId);
      const isCopied = !run.gain && sameSampleBytes(reader.layout.format, this.format);
      if (isCopied) reader.readBytes(run.sourceStart, run.frameCount, part);
      else this.encode(run, part);
      const isRendered = this.audio.snapshot.sources.get(run.sourceId)?.untouched;
      if (run.gain || isRendered) this.copyUntouched(run, this.allChannels, part);
    });
  }

  private bytesOf({ offset, frameCount }: Run, bytes: Uint8Array): Uint8Array {
    return bytes.subarray(offset * this.format.blockBytes, (offset + frameCount) * this.format.blockBytes);
  }

  private encode({ sourceId, sourceStart, frameCount, gain }: Run, target: Uint8Array): void {
    if (this.lastEncoded?.sourceId !== sourceId || !isDeepStrictEqual(this.lastEncoded.gain, gain)) {
      const reader = this.audio.readerOf(sourceId);
      const from = reader.layout.format;
      const dither = this.dither && (gain !== null || losesDepth(from, this.format));
      const wide = isWide(from) || (gain !== null && isWide(this.format));
      const audio = new EncodedAudio(withGain(reader, gain), this.format, { dither, wide });
      this.lastEncoded = { sourceId, gain, audio };
    }
    const { audio } = this.lastEncoded;
    const before = audio.clippedSamples;
    audio.fill(sourceStart, frameCount, target);
    this.clippedSamples += audio.clippedSamples - before;
  }

  /** Copies the original bytes of those `candidates` that no gain and no effect has changed in this run. */
  private copyUntouched(run: Run, candidates: readonly number[], target: Uint8Array): void {
    const source = this.audio.snapshot.sources.get(run.sourceId);
    const channels = candidates.filter(
      (channel) => (run.gain?.[channel] ?? 1) === 1 && (source?.untouched?.channels.includes(channel) ?? true),
    );
    if (!source || channels.length === 0) return;
    if (source.untouched) {
      forEachRun(source.untouched.runs, run.sourceStart, run.frameCount, (earlier) =>
        this.copyUntouched(earlier, channels, this.bytesOf(earlier, target)),
      );
    } else if (sameSampleBytes(source.layout.format, this.format)) {
      const original = new Uint8Array(target.length);
      this.audio.readerOf(run.sourceId).readBytes(run.sourceStart, run.frameCount, original);
      copyChannels(original, target, channels, this.format);
    }
  }
}
