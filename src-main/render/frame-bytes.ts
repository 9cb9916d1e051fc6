import { blockFramesFor } from '../analysis/blocks';
import type { AudioReader, Samples } from '../core/audio';
import { SampleEncoder } from '../wav/codecs/encode';
import { losesDepth, sameSampleBytes, sampleBytes, type WavFormat } from '../wav/format';
import { SILENCE } from '../document/pieces';
import { forEachRun, type KeptChannels, type SnapshotReader } from './snapshot';

/** Audio as the bytes of one format. */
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

  /** Silent, reversed, inverted and untouched channels fit the format as they are, and lose no depth. */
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
  private encoder: { sourceId: number; audio: EncodedAudio } | null = null;
  private readonly silentByte: number;

  constructor(
    private readonly audio: SnapshotReader,
    private readonly format: WavFormat,
    private readonly dither: boolean,
  ) {
    // Silence is a repeat of one byte in every format: 0, or a code of its own in those of 8 bits.
    [this.silentByte] = new SampleEncoder(format).encode(new Float64Array(1), 1);
  }

  fill(startFrame: number, frameCount: number, target: Uint8Array): void {
    forEachRun(this.audio.snapshot.runs, startFrame, frameCount, (sourceId, sourceStart, count, offset) => {
      const part = this.frames(target, offset, count);
      if (sourceId === SILENCE) return void part.fill(this.silentByte);
      const reader = this.audio.readerOf(sourceId);
      if (sameSampleBytes(reader.layout.format, this.format)) reader.readBytes(sourceStart, count, part);
      else this.encode(sourceId, sourceStart, count, part);
      const kept = this.audio.snapshot.sources.get(sourceId)?.kept;
      if (kept) this.restore(kept, sourceStart, part);
    });
  }

  private frames(bytes: Uint8Array, first: number, count: number): Uint8Array {
    return bytes.subarray(first * this.format.blockBytes, (first + count) * this.format.blockBytes);
  }

  private encode(sourceId: number, sourceStart: number, count: number, target: Uint8Array): void {
    if (this.encoder?.sourceId !== sourceId) {
      const reader = this.audio.readerOf(sourceId);
      const from = reader.layout.format;
      const options = { dither: this.dither && losesDepth(from, this.format), wide: isWide(from) };
      this.encoder = { sourceId, audio: new EncodedAudio(reader, this.format, options) };
    }
    const { audio } = this.encoder;
    const before = audio.clippedSamples;
    audio.fill(sourceStart, count, target);
    this.clippedSamples += audio.clippedSamples - before;
  }

  /** Equal values are not always equal bytes: think of NaN, the two zeros of mu-law, or 64-bit integers. */
  private restore({ channels, runs }: KeptChannels, startFrame: number, target: Uint8Array): void {
    forEachRun(runs, startFrame, target.length / this.format.blockBytes, (sourceId, sourceStart, count, offset) => {
      const source = this.audio.snapshot.sources.get(sourceId);
      const part = this.frames(target, offset, count);
      if (source?.kept) {
        const both = source.kept.channels.filter((channel) => channels.includes(channel));
        if (both.length > 0) this.restore({ channels: both, runs: source.kept.runs }, sourceStart, part);
      } else if (source && sameSampleBytes(source.layout.format, this.format)) {
        const original = new Uint8Array(part.length);
        this.audio.readerOf(sourceId).readBytes(sourceStart, count, original);
        copyChannels(original, part, channels, this.format);
      }
    });
  }
}
