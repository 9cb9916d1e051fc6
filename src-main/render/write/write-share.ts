import { blockFramesFor } from '../../analysis/blocks';
import { streamOf, type AudioReader } from '../../core/audio';
import type { Task } from '../../core/task';
import { pickedChannels } from '../../effects/remix';
import { OverlappedWriter } from '../../files/overlapped-writer';
import { exportAudio } from '../../formats/export';
import { fileSink, fileSource } from '../../wav/bytes';
import { isCompressed, newFormat, sampleBytes, type WavFormat } from '../../wav/format';
import type { Container } from '../../wav/layout';
import { NO_METADATA } from '../../wav/metadata/model';
import { planWav, type WavPlan } from '../../wav/plan';
import { copyWav, writeHeaderAndTrailer } from '../../wav/writer';
import { ChannelBytes } from './channel-bytes';
import { isPassThrough } from '../chain';
import { EncodedAudio, PieceBytes, type FrameBytes } from './frame-bytes';
import { openPipeline } from '../open-pipeline';
import { needsDoubles, type Output } from './output';
import { readSnapshot, SnapshotReader, verifySources, type Snapshot } from '../snapshot';

/** One thread's part in writing a file. The first share also writes the headers and metadata. */
export interface Share {
  readonly output: Output;
  readonly fd: number;
  readonly index: number;
  readonly count: number;
  /** With this, the one share of a compressed file starts threads to encode it. */
  readonly workerPath?: string;
}

export interface WriteReport {
  /** Null for FLAC, MP3 and Opus. */
  readonly container: Container | null;
  readonly clippedSamples: number;
  readonly notes: readonly string[];
}

/** The audio of one share, open for reading. */
interface OpenAudio {
  readonly source: SnapshotReader;
  /** The result of the pipeline. */
  readonly processed: AudioReader;
  readonly task: Task;
}

function sameSamples(one: WavFormat, other: WavFormat): boolean {
  return one.codec === other.codec && sampleBytes(one) === sampleBytes(other);
}

function bytesOf({ pipeline, dither }: Output, { source, processed }: OpenAudio, format: WavFormat): FrameBytes {
  if (isPassThrough(pipeline)) return new PieceBytes(source, format, dither);
  const channels = pipeline.remix && isPassThrough({ ...pipeline, remix: undefined }) && pickedChannels(pipeline.remix);
  // In another encoding, the channels that are left out would be converted too, and count as clipped.
  const keepsBytes = [...pipeline.audio.sources.values()].every(({ layout }) => sameSamples(layout.format, format));
  if (channels && keepsBytes && pipeline.audio.runs.gains.length === 0)
    return new ChannelBytes([{ audio: source, channels }], format, dither);
  return new EncodedAudio(processed, format, { dither, wide: needsDoubles(pipeline, format) });
}

async function writeFrames(share: Omit<Share, 'output'>, plan: WavPlan, bytes: FrameBytes, task: Task): Promise<void> {
  const { blockBytes, channelCount } = plan.format;
  const blockFrames = blockFramesFor(channelCount);
  const edge = (index: number): number =>
    Math.min(plan.frameCount, Math.ceil((plan.frameCount * index) / share.count / blockFrames) * blockFrames);
  const start = edge(share.index);
  const count = edge(share.index + 1) - start;
  const place = { fd: share.fd, byteOffset: plan.dataOffset + start * blockBytes, count, unitBytes: blockBytes };
  await OverlappedWriter.write(place, (target, first, frameCount) => {
    task.progress(first / count);
    bytes.fill(start + first, frameCount, target);
  });
}

async function writeWavShare(share: Share, audio: OpenAudio): Promise<WriteReport> {
  const { output, fd } = share;
  const original = output.original && { source: fileSource(output.original.fd), layout: output.original.layout };
  if (original && isCompressed(output.format)) {
    const { container, notes } = copyWav(fileSink(fd), original, output.metadata, audio.task);
    return { container, clippedSamples: 0, notes };
  }
  const plan = planWav({ ...output, original });
  if (share.index === 0) writeHeaderAndTrailer(fileSink(fd), plan, original?.source);
  const bytes = bytesOf(output, audio, plan.format);
  await writeFrames(share, plan, bytes, audio.task);
  return { container: plan.container, clippedSamples: bytes.clippedSamples, notes: plan.notes };
}

/** FLAC gets the samples that a WAV of its depth would hold, so untouched audio stays exact beside changed audio. */
async function writeCompressed({ output, fd, workerPath }: Share, audio: OpenAudio): Promise<WriteReport> {
  const { compressed, format, dither, plain, metadata } = output;
  if (!compressed) throw new TypeError('This output is a WAV file');
  const flacBits = format.validBits <= 16 ? 16 : 24;
  const rounded = newFormat(`s${flacBits}`, format.sampleRate, format.channelCount);
  const bytes = compressed.format === 'flac' && format.validBits <= 24 ? bytesOf(output, audio, rounded) : null;
  const stream = { ...streamOf(audio.processed), readPcm: bytes?.fill.bind(bytes) };
  const { tags, cover, markers } = plain ? NO_METADATA : metadata;
  const details = {
    tags,
    cover,
    chapters: compressed.hasChapters ? markers : [],
    channelMask: format.channelMask ?? 0,
    dither,
  };
  const options = { ...compressed, ...details, flacBits, workerPath } as const;
  const { notes } = await exportAudio(stream, fd, options, audio.task);
  return { container: null, clippedSamples: bytes?.clippedSamples ?? 0, notes };
}

export function writeShare(share: Share, task: Task): Promise<WriteReport> {
  const { output } = share;
  return readSnapshot(output.pipeline.audio, async (source) => {
    const audio = { source, processed: await openPipeline(output.pipeline, source), task };
    const report = await (output.compressed ? writeCompressed : writeWavShare)(share, audio);
    if (output.original) verifySources([output.original]);
    return report;
  });
}

/** Audio of one length and rate, to be written side by side as the channels of a WAV with no metadata. */
export interface SideBySide {
  readonly parts: readonly Snapshot[];
  readonly format: WavFormat;
  readonly dither: boolean;
  readonly fd: number;
}

/** Gives the number of samples that were clipped. */
export async function writeSideBySide({ parts, format, dither, fd }: SideBySide, task: Task): Promise<number> {
  const sources = parts.map((part) => ({
    audio: new SnapshotReader(part),
    channels: [...Array(part.channelCount).keys()],
  }));
  const bytes = new ChannelBytes(sources, format, dither);
  const plan = planWav({ format, frameCount: parts[0].frameCount });
  try {
    writeHeaderAndTrailer(fileSink(fd), plan);
    await writeFrames({ fd, index: 0, count: 1 }, plan, bytes, task);
    return bytes.clippedSamples;
  } finally {
    for (const part of parts) verifySources(part.sources.values());
  }
}
