import { type AudioStream, type Samples, streamOf } from '../core/audio';
import { type Task, unwatched } from '../core/task';
import type { ByteRange, ByteSink, ByteSource } from './bytes';
import { type DitherChoice, SampleEncoder } from './codecs/encode';
import { swapSampleBytes } from './codecs/swap';
import { audioSource } from './extents';
import { isCompressed, sampleBytes, writableFormat } from './format';
import type { WavFile } from './layout';
import type { WavMetadata } from './metadata/model';
import { planWav, type WavPlan } from './plan';
import { WavReader } from './reader';
import { type Part, partBytes } from './write/header-and-trailer';

/** Near a megabyte, and a multiple of every sample size from 1 to 8. */
const COPY_BYTES = 105 * 2 ** 13;
const BLOCK_SAMPLES = 2 ** 16;

function copyRange(source: ByteSource, range: ByteRange, sink: ByteSink, offset: number, task = unwatched): void {
  const buffer = new Uint8Array(Math.min(range.byteCount, COPY_BYTES));
  for (let done = 0; done < range.byteCount; done += buffer.length) {
    task.progress(done / range.byteCount);
    const bytes = buffer.subarray(0, range.byteCount - done);
    source.read(range.offset + done, bytes);
    sink.write(offset + done, bytes);
  }
}

function swappedSource(source: ByteSource, size: number): ByteSource {
  return {
    byteCount: source.byteCount,
    read(offset, target) {
      source.read(offset, target);
      swapSampleBytes(target, size);
    },
  };
}

function writeParts(sink: ByteSink, start: number, parts: readonly Part[], source?: ByteSource): void {
  let offset = start;
  for (const part of parts) {
    if (!('byteCount' in part)) sink.write(offset, part);
    else if (source) copyRange(source, part, sink, offset);
    else throw new TypeError('This plan copies from its original, so it needs that source');
    offset += partBytes(part);
  }
}

/** Writes the header and the trailer, but no samples. `source` is the original file that the plan was made from. */
export function writeHeaderAndTrailer(sink: ByteSink, plan: WavPlan, source?: ByteSource): void {
  writeParts(sink, 0, plan.header, source);
  writeParts(sink, plan.dataOffset + plan.dataByteCount, plan.trailer, source);
}

/**
 * Writes the samples of a planned file from `startFrame` on. It does not buffer, and several can write one file at
 * once.
 */
export class DataWriter {
  private readonly encoder: SampleEncoder;
  private byteOffset: number;

  constructor(
    private readonly sink: ByteSink,
    private readonly plan: Pick<WavPlan, 'format' | 'dataOffset' | 'dataByteCount'>,
    startFrame = 0,
  ) {
    this.encoder = new SampleEncoder(plan.format);
    this.byteOffset = startFrame * plan.format.blockBytes;
  }

  get clippedSamples(): number {
    return this.encoder.clippedSamples;
  }

  /** The frame that the next write starts at. */
  get position(): number {
    return this.byteOffset / this.plan.format.blockBytes;
  }

  writeSamples(samples: Samples, frameCount: number, dither: DitherChoice = false): void {
    this.encoder.position = this.position;
    this.writeBytes(this.encoder.encode(samples, frameCount * this.plan.format.channelCount, dither));
  }

  /** Writes frames that are already encoded in the plan's format. */
  writeBytes(bytes: Uint8Array): void {
    if (this.byteOffset + bytes.length > this.plan.dataByteCount) throw new RangeError('More audio than was planned');
    this.sink.write(this.plan.dataOffset + this.byteOffset, bytes);
    this.byteOffset += bytes.length;
  }
}

export interface WriteOptions {
  /** The original that the plan was made with. */
  readonly source?: ByteSource;
  readonly dither?: boolean;
  readonly task?: Task;
}

/** Writes a whole file from a stream of the planned length. */
export function writeWav(
  sink: ByteSink,
  plan: WavPlan,
  stream: AudioStream,
  { source, dither, task = unwatched }: WriteOptions = {},
): { clippedSamples: number } {
  writeHeaderAndTrailer(sink, plan, source);
  const writer = new DataWriter(sink, plan);
  const samples = new Float64Array(Math.min(BLOCK_SAMPLES, (plan.frameCount + 1) * plan.format.channelCount));
  for (let count = stream.next(samples); count > 0; count = stream.next(samples)) {
    writer.writeSamples(samples, count, dither);
    task.progress(writer.position / plan.frameCount);
  }
  if (writer.position < plan.frameCount) throw new RangeError('Less audio than was planned');
  return { clippedSamples: writer.clippedSamples };
}

/**
 * Saves a file whose audio was not edited, in any codec. A healthy file with its own metadata comes out byte for byte
 * the same, and a damaged one comes out mended.
 */
export function copyWav(sink: ByteSink, original: WavFile, metadata: WavMetadata, task: Task = unwatched): WavPlan {
  const { source, layout } = original;
  const format = isCompressed(layout.format) ? layout.format : writableFormat(layout.format);
  const plan = planWav({ format, frameCount: layout.frameCount, metadata, original, audioChanged: false });
  if (layout.format.lowAligned) {
    writeWav(sink, plan, streamOf(new WavReader(source, layout)), { source, task });
  } else {
    writeHeaderAndTrailer(sink, plan, source);
    const audio = audioSource(source, layout.extents);
    const data = { offset: 0, byteCount: layout.dataByteCount };
    const swaps = format.bigEndian !== plan.format.bigEndian;
    copyRange(swaps ? swappedSource(audio, sampleBytes(format)) : audio, data, sink, plan.dataOffset, task);
  }
  return plan;
}
