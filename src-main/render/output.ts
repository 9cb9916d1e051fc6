import { isDeepStrictEqual } from 'node:util';
import type { Encoding, ExportFormat } from '../api/document-views';
import type { FrameRange } from '../api/frame-range';
import { trim } from '../document/edits';
import { frameCountOf, listPieces } from '../document/pieces';
import { applyChange, wavMetadataOf, type DocumentState } from '../document/state';
import { planRemix, type ChannelLayout } from '../effects/remix';
import { scaleFrame } from '../effects/resample';
import { DEFAULT_BITRATE_KBPS, exportNeeds, type CompressedFormat } from '../formats/export-needs';
import { encodingLabel, isCompressed, newFormat, writableFormat, type WavFormat } from '../wav/format';
import type { WavLayout } from '../wav/layout';
import type { WavMetadata } from '../wav/metadata/model';
import type { EffectRequest, Steps } from './chain';
import { snapshotOf, type Snapshot, type SourceHandle, type SourceTable } from './snapshot';

/** A document with the open files that it needs. */
export interface Contents {
  readonly state: DocumentState;
  readonly sources: SourceTable;
  /** The file that it was opened from, whose other chunks a save carries over. */
  readonly original: { readonly id: number; readonly handle: SourceHandle } | null;
}

export interface OutputOptions {
  readonly format?: ExportFormat;
  readonly bitrateKbps?: number;
  readonly range?: FrameRange;
  readonly sampleRate?: number;
  readonly encoding?: Encoding;
  readonly effects?: readonly EffectRequest[];
  readonly plain?: boolean;
  readonly dither: boolean;
}

/** All that a worker needs to write one file. */
export interface Output {
  readonly fileName: string;
  readonly audio: Snapshot;
  readonly steps: Steps | null;
  /** These three describe the audio after the steps. */
  readonly format: WavFormat;
  readonly frameCount: number;
  readonly metadata: WavMetadata;
  readonly dither: boolean;
  readonly original?: SourceHandle;
  readonly audioChanged?: boolean;
  readonly plain?: boolean;
  readonly compressed?: { readonly format: CompressedFormat; readonly bitrateKbps: number };
}

export function layoutOf({ channelCount, channelMask }: WavFormat): ChannelLayout {
  return { channelCount, channelMask: channelMask ?? 0 };
}

/** Gives `format` itself when nothing differs, so that a file keeps its own `fmt ` chunk. */
export function convertedFormat(
  format: WavFormat,
  to: { sampleRate?: number; encoding?: Encoding; layout?: ChannelLayout },
): WavFormat {
  const { sampleRate = format.sampleRate, encoding, layout } = to;
  const wanted = encoding && newFormat(encoding, sampleRate, format.channelCount, format.channelMask);
  const encodingDiffers = wanted && encodingLabel(wanted) !== encodingLabel(format);
  if (!encodingDiffers && !layout && sampleRate === format.sampleRate) return format;
  const base = encodingDiffers ? wanted : { ...writableFormat(format), sampleRate };
  if (!layout) return base;
  const blockBytes = (base.blockBytes / base.channelCount) * layout.channelCount;
  const sameCount = layout.channelCount === format.channelCount;
  // Mono and stereo need no mask, and one would cost 16-bit audio its plain header.
  const channelMask = sameCount ? format.channelMask : layout.channelCount > 2 ? layout.channelMask : null;
  return {
    ...base,
    channelCount: layout.channelCount,
    blockBytes,
    channelMask,
    ambisonic: base.ambisonic && sameCount,
  };
}

/** Whether the audio is the original's, whole and in its own format. */
export function isUntouched({ pieces, format }: DocumentState, sourceId: number, layout: WavLayout): boolean {
  const { frameCount } = layout;
  if (!isDeepStrictEqual(format, layout.format) || frameCountOf(pieces) !== frameCount) return false;
  return frameCount === 0 || isDeepStrictEqual(listPieces(pieces), [{ sourceId, sourceStart: 0, frameCount }]);
}

function stepsFor(format: WavFormat, options: OutputOptions): Steps | null {
  const { format: kind = 'wav', sampleRate = format.sampleRate, effects = [] } = options;
  const wanted = { sampleRate, channelCount: format.channelCount };
  const needs = kind === 'wav' ? wanted : exportNeeds(kind, wanted);
  const remix = needs.channelCount === format.channelCount ? undefined : planRemix(layoutOf(format), 'stereo');
  if (!remix && needs.sampleRate === format.sampleRate && effects.length === 0) return null;
  return { remix, sampleRate: needs.sampleRate, effects };
}

export function describeOutput(
  { sources, original, ...contents }: Contents,
  fileName: string,
  options: OutputOptions,
): Output {
  const { format: kind = 'wav', range, encoding, plain, dither } = options;
  const cut = range ? applyChange(contents.state, trim(contents.state, range)) : contents.state;
  const steps = stepsFor(cut.format, options);
  const layout = steps?.remix && { channelCount: steps.remix.matrix.length, channelMask: steps.remix.channelMask };
  const converted = convertedFormat(cut.format, { sampleRate: steps?.sampleRate, encoding, layout });
  const nowhere = { start: 0, end: 0 };
  const state = applyChange(cut, { label: 'Convert', from: nowhere, to: nowhere, format: converted });
  const untouched = !steps && original !== null && isUntouched(state, original.id, original.handle.layout);
  const copiesCodec = untouched && kind === 'wav' && !plain && !!original?.handle.layout.formatBytes;
  return {
    fileName,
    audio: snapshotOf(cut.pieces, cut.format, sources),
    steps,
    format: isCompressed(converted) && copiesCodec ? converted : writableFormat(converted),
    frameCount: scaleFrame(frameCountOf(cut.pieces), cut.format.sampleRate, converted.sampleRate),
    metadata: wavMetadataOf(state),
    dither,
    original: original?.handle,
    audioChanged: !untouched || (isCompressed(converted) && !copiesCodec),
    plain,
    compressed:
      kind === 'wav' ? undefined : { format: kind, bitrateKbps: options.bitrateKbps ?? DEFAULT_BITRATE_KBPS[kind] },
  };
}
