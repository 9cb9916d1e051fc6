import type { FrameRange } from '../../api/frame-range';
import type { CompressedFormat } from '../../formats/export-needs';
import { newFormat, type WavFormat } from '../../wav/format';
import { NO_METADATA, type WavMetadata } from '../../wav/metadata/model';
import type { Pipeline } from '../chain';
import { isWide } from './frame-bytes';
import type { SourceHandle } from '../snapshot';

/** All that a worker needs to write one file. */
export interface Output {
  readonly fileName: string;
  readonly pipeline: Pipeline;
  /** The format, length and metadata describe the result of the pipeline. */
  readonly format: WavFormat;
  readonly frameCount: number;
  readonly metadata: WavMetadata;
  readonly dither: boolean;
  /** The file whose other chunks are carried over. */
  readonly original?: SourceHandle;
  readonly audioChanged?: boolean;
  /** The frames of the original that the audio stands for, if it is one unbroken stretch of them. */
  readonly excerpt?: FrameRange;
  /** Writes no metadata. */
  readonly plain?: boolean;
  readonly compressed?: {
    readonly format: CompressedFormat;
    readonly bitrateKbps: number;
    /** What the audio had before it was converted to suit the format. */
    readonly inputSampleRate: number;
    readonly inputChannelCount: number;
    /** Markers become chapters. */
    readonly hasChapters: boolean;
  };
}

/** The size of a WAV file's audio. It is 0 for other formats, whose size cannot be known beforehand. */
export function leastBytesOf({ compressed, format, frameCount }: Output): number {
  return compressed ? 0 : Math.floor(frameCount / format.framesPerBlock) * format.blockBytes;
}

/** Whether 32-bit floats would round a pipeline's sources, or a result in `format`. */
export function needsDoubles({ audio }: Pipeline, format: WavFormat): boolean {
  return isWide(format) || [...audio.sources.values()].some(({ layout }) => isWide(layout.format));
}

/** A pipeline's result as a float WAV, in which nothing clips. It is precise enough to be saved in `target` later. */
export function floatOutput(
  { pipeline, frameCount }: Pick<Output, 'pipeline' | 'frameCount'>,
  target: WavFormat,
): Output {
  const encoding = needsDoubles(pipeline, target) ? 'f64' : 'f32';
  const format = newFormat(encoding, target.sampleRate, target.channelCount, target.channelMask);
  return { fileName: 'processed audio', pipeline, format, frameCount, metadata: NO_METADATA, dither: false };
}
