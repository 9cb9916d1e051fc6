import { isDeepStrictEqual } from 'node:util';
import type { Encoding, ExportFormat } from '../../api/document-views';
import type { FrameRange } from '../../api/frame-range';
import { scaleFrame } from '../../core/audio';
import { channelLayoutOf, convertedFormat, layoutAfter } from '../../document/converted-format';
import { AT_START, trim } from '../../document/edits';
import { remixMetadata } from '../../document/follow-metadata';
import { frameCountOf, listPieces, silence } from '../../document/pieces';
import { applyChange, wavMetadataOf, type DocumentState } from '../../document/state';
import { changeStatedRate } from '../../document/stated-rate';
import { composeRemixes, isIdentity, planRemix, type Remix } from '../../effects/remix';
import { DEFAULT_BITRATE_KBPS, exportNeeds } from '../../formats/export-needs';
import { isCompressed, writableFormat, type WavFormat } from '../../wav/format';
import type { WavLayout } from '../../wav/layout';
import type { WavMetadata } from '../../wav/metadata/model';
import { isPassThrough, type EffectRequest } from '../chain';
import { leftOutNotes } from './left-out';
import type { Output } from './output';
import { planChain, type PlannedChain, type PlannerNeeds } from '../plan-chain';
import { snapshotOf, type SourceHandle, type SourceTable } from '../snapshot';

/** A document with the open files that it needs. */
export interface Contents {
  readonly state: DocumentState;
  readonly sources: SourceTable;
  /** The file that the document was opened from, whose other chunks a save carries over. */
  readonly original: { readonly id: number; readonly handle: SourceHandle } | null;
}

export interface OutputOptions {
  readonly format?: ExportFormat;
  readonly bitrateKbps?: number;
  readonly range?: FrameRange;
  /** A new rate for the same samples. It applies after `range`, and before all else. */
  readonly statedRate?: number;
  readonly sampleRate?: number;
  readonly encoding?: Encoding;
  /** A mix down, or the channels to keep, in order and counted from 0. */
  readonly channels?: 'mono' | 'stereo' | readonly number[];
  /** Changes the metadata, once it has followed the other options. */
  readonly retag?: (metadata: WavMetadata, channelCount: number) => WavMetadata;
  readonly effects?: readonly EffectRequest[];
  readonly plain?: boolean;
  /** Whether markers become chapters in FLAC, MP3 and Opus, as they do by default. */
  readonly chapters?: boolean;
  readonly dither: boolean;
}

export interface PlannedOutput extends Pick<PlannedChain, 'notes' | 'remainingWeight' | 'close'> {
  readonly output: Output;
}

/** Whether the audio is the original's, whole and in its own format. */
export function isWholeOriginal({ pieces, format }: DocumentState, sourceId: number, layout: WavLayout): boolean {
  const { frameCount } = layout;
  if (!isDeepStrictEqual(format, layout.format) || frameCountOf(pieces) !== frameCount) return false;
  return frameCount === 0 || isDeepStrictEqual(listPieces(pieces), [{ sourceId, sourceStart: 0, frameCount }]);
}

/** The rate and channels to write: those asked for, unless the file format cannot hold them. */
function conversionFor(
  format: WavFormat,
  options: OutputOptions,
): { sampleRate: number; remix?: Remix; chosenChannelCount: number } {
  const { format: kind = 'wav', sampleRate = format.sampleRate } = options;
  const chosen = options.channels && planRemix(channelLayoutOf(format), options.channels);
  const layout = chosen ? layoutAfter(chosen) : channelLayoutOf(format);
  const wanted = { sampleRate, channelCount: layout.channelCount };
  const needs = kind === 'wav' ? wanted : exportNeeds(kind, wanted);
  const fold = needs.channelCount === layout.channelCount ? undefined : planRemix(layout, 'stereo');
  const remix = chosen && fold ? composeRemixes(chosen, fold) : (chosen ?? fold);
  return {
    sampleRate: needs.sampleRate,
    chosenChannelCount: layout.channelCount,
    remix: remix && !isIdentity(remix, format.channelCount) ? remix : undefined,
  };
}

/** The frames of the original that the audio is, if it is one unbroken stretch of them. */
function excerptOf({ pieces }: DocumentState, original: Contents['original']): FrameRange | undefined {
  const [piece] = pieces?.count === 1 ? listPieces(pieces) : [];
  if (!piece || piece.sourceId !== original?.id) return undefined;
  return { start: piece.sourceStart, end: piece.sourceStart + piece.frameCount };
}

/** The metadata of `state`, as it is after `remix`, the conversion to `format`, and then the effects. */
function metadataAfter(
  state: DocumentState,
  remix: Remix | undefined,
  format: WavFormat,
  { splices, retiming }: Partial<Pick<PlannedChain, 'splices' | 'retiming'>> = {},
): WavMetadata {
  const edit = { label: 'Convert', from: AT_START, to: AT_START };
  const converted = applyChange(state, { ...edit, format, metadata: remix && remixMetadata(state.metadata, remix) });
  if (!splices?.length) return wavMetadataOf(applyChange(converted, { ...edit, retiming }));
  // Splices are mapped against the length of the audio, so that must be the converted length.
  const pieces = silence(scaleFrame(frameCountOf(state.pieces), state.format.sampleRate, format.sampleRate));
  return wavMetadataOf(applyChange({ ...converted, pieces }, { ...edit, splices, retiming }));
}

function withStatedRate(state: DocumentState, sampleRate = state.format.sampleRate): DocumentState {
  const change = changeStatedRate(state, AT_START, sampleRate);
  return change ? applyChange(state, change) : state;
}

/** Works out the file that a document makes when it is cut to a range, converted, and put through effects. */
export async function planOutput(
  { state: whole, sources, original }: Contents,
  fileName: string,
  options: OutputOptions,
  needs: PlannerNeeds,
): Promise<PlannedOutput> {
  const { format: kind = 'wav', range, encoding, effects, plain, dither, retag = (metadata) => metadata } = options;
  const state = withStatedRate(range ? applyChange(whole, trim(whole, range)) : whole, options.statedRate);
  const { sampleRate, remix, chosenChannelCount } = conversionFor(state.format, options);
  const format = convertedFormat(state.format, { sampleRate, encoding, layout: remix && layoutAfter(remix) });
  // A tag that cannot be set is refused before any effect has measured the audio.
  if (effects?.length) retag(metadataAfter(state, remix, format), format.channelCount);
  const audio = snapshotOf(state.pieces, state.format, sources);
  const chain = await planChain({ audio, format }, { remix, effects }, { ...needs, isReadInOrder: kind !== 'wav' });
  const isOriginal =
    isPassThrough(chain.pipeline) &&
    original !== null &&
    isWholeOriginal({ ...state, format }, original.id, original.handle.layout);
  const copiesCodec = isOriginal && kind === 'wav' && !plain && !!original.handle.layout.formatBytes;
  const metadata = metadataAfter(state, remix, format, chain);
  const output = {
    fileName,
    pipeline: chain.pipeline,
    format: isCompressed(format) && copiesCodec ? format : writableFormat(format),
    frameCount: chain.frameCount,
    metadata: retag(metadata, format.channelCount),
    dither,
    original: original?.handle,
    audioChanged: !isOriginal || (isCompressed(format) && !copiesCodec),
    excerpt: chain.splices.length === 0 ? excerptOf(state, original) : undefined,
    plain,
    compressed:
      kind === 'wav'
        ? undefined
        : {
            format: kind,
            bitrateKbps: options.bitrateKbps ?? DEFAULT_BITRATE_KBPS[kind],
            inputSampleRate: options.sampleRate ?? state.format.sampleRate,
            inputChannelCount: chosenChannelCount,
            hasChapters: options.chapters ?? true,
          },
  };
  return {
    output,
    notes: [...chain.notes, ...leftOutNotes(output)],
    remainingWeight: chain.remainingWeight,
    close: () => chain.close(),
  };
}
