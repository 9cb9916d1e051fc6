import * as v from 'valibot';
import { between, call, channelChoice, frame, frameRange, text, whole } from '../call';
import type { AnalysisView } from '../delivery';
import {
  ENCODINGS,
  EXPORT_FORMATS,
  STATED_RATES,
  type DocumentView,
  type EditResult,
  type FileInfoView,
  type FrequencyPlotView,
  type JobView,
  type MarkerView,
  type Notice,
  type PeaksView,
} from '../document-views';
import type { FrameRange } from '../frame-range';
import { rawFormatSchema } from '../raw-format-schema';
import { spectrogramEntries, type SpectrogramView } from '../spectrogram';

/** The most audio that one reply may carry, counted over all channels. */
export const MAX_REPLY_SAMPLES = 1 << 21;
export const MAX_PLOTTED_CHANNELS = 8;

const id = text(64);
const selection = frameRange;
/** The selected channels. All, unless given. */
const channels = v.optional(channelChoice);
const markerId = whole(0, Number.MAX_SAFE_INTEGER);
const channel = whole(0, 65535);

/** Column `n` covers the frames from floor(n × framesPerColumn) up to the next column's, and at least one. */
const columns = { firstColumn: frame, columnCount: whole(1, 16384), framesPerColumn: between(1 / 1024, 2 ** 40) };
const channelSpan = { firstChannel: channel, channelCount: whole(1, 64) };

export const silenceOptions = v.strictObject({
  thresholdDb: between(-120, 0),
  minSilenceSeconds: between(0, 3600),
  paddingSeconds: between(0, 60),
});

const exportOptions = v.strictObject({
  format: v.picklist(EXPORT_FORMATS),
  bitrateKbps: whole(6, 510),
  /** Whether markers become chapters, as they do by default. */
  chapters: v.optional(v.boolean()),
});

/** Other than at the regions: into parts of one length, or into channels. */
const splitting = v.union([v.strictObject({ partFrames: whole(1, 2 ** 48) }), v.literal('channels')]);

/** The ways to paste that move nothing. */
const OVERLAYS = ['pasteOver', 'pasteMix', 'fillWithRoomTone'] as const;
export type Overlay = (typeof OVERLAYS)[number];

const edit = v.variant('kind', [
  v.strictObject({
    kind: v.picklist(['trim', 'chooseCover', 'removeCover', 'readLowBytes']),
  }),
  v.strictObject({ kind: v.picklist(['delete', 'cut', 'silence', 'paste', ...OVERLAYS]), channels }),
  v.strictObject({ kind: v.literal('setTextEncoding'), codePage: text(64) }),
  v.strictObject({ kind: v.literal('insertSilence'), frameCount: whole(1, 2 ** 40) }),
  v.strictObject({ kind: v.literal('trimSilence'), options: silenceOptions }),
  v.strictObject({
    kind: v.literal('addMarkers'),
    markers: v.pipe(v.array(v.strictObject({ start: frame, length: frame, label: text(4096) })), v.maxLength(100_000)),
  }),
  v.strictObject({
    kind: v.literal('changeMarker'),
    markerId,
    start: v.optional(frame),
    length: v.optional(frame),
    label: v.optional(text(4096)),
    note: v.optional(text(65536)),
  }),
  v.strictObject({ kind: v.literal('deleteMarkers'), markerIds: v.pipe(v.array(markerId), v.maxLength(1_000_000)) }),
  v.strictObject({
    kind: v.picklist(['setTag', 'setBroadcast', 'setProduction', 'setTrackName']),
    key: text(64),
    value: text(65536),
  }),
  v.strictObject({ kind: v.literal('setLoops'), loops: v.pipe(v.array(frameRange), v.maxLength(10_000)) }),
  v.strictObject({ kind: v.literal('changeStatedRate'), sampleRate: whole(...STATED_RATES) }),
  v.strictObject({
    kind: v.literal('convert'),
    sampleRate: v.optional(whole(1000, 768_000)),
    encoding: v.optional(v.picklist(ENCODINGS)),
    /** `mono` mixes down, `stereo` doubles or folds down, and a list picks channels in a new order. */
    channels: v.optional(
      v.union([v.picklist(['mono', 'stereo']), v.pipe(v.array(channel), v.minLength(1), v.maxLength(65536))]),
    ),
  }),
]);

export type Edit = v.InferOutput<typeof edit>;
export type SilenceOptions = v.InferOutput<typeof silenceOptions>;
export type Splitting = v.InferOutput<typeof splitting>;
export type ExportOptions = v.InferOutput<typeof exportOptions>;

/** A call that asks the user something, or runs a job, rejects as cancelled when the user backs out. */
export const documentCalls = {
  listDocuments: call({}).returns<{ documents: DocumentView[]; jobs: JobView[]; hasClipboard: boolean }>(),
  openWithDialog: call({}).done(),
  openRawWithDialog: call({}).done(),
  closeDocument: call({ id }).done(),
  /** `raw` is a new format for a file that has no header. */
  reloadDocument: call({ id, raw: v.optional(rawFormatSchema) }).done(),
  /** The file keeps its folder and its extension. */
  renameFile: call({ id, name: text(1024) }).done(),
  trashFile: call({ id }).done(),
  save: call({ id }).done(),
  saveAs: call({ id }).done(),
  /** An empty selection means the whole file. */
  exportAudio: call({ id, selection, channels, options: exportOptions }).done(),
  previewRegionNames: call({
    id,
    template: text(512),
    format: v.picklist(EXPORT_FORMATS),
    splitting: v.optional(splitting),
  }).returns<string[]>(),
  exportRegions: call({ id, template: text(512), options: exportOptions, splitting: v.optional(splitting) }).done(),
  joinFiles: call({ asChannels: v.boolean() }).done(),
  exportMarkers: call({ id, format: v.picklist(['labels', 'csv', 'cue']) }).done(),
  importMarkers: call({ id }).done(),
  cancelJob: call({ jobId: frame }).done(),

  edit: call({ id, selection, edit }).returns<EditResult>(),
  copy: call({ id, selection, channels }).done(),
  pasteAsNew: call({}).done(),
  appendFile: call({ id, selection }).returns<EditResult>(),
  /** Adds the bytes of a damaged file that might be audio, at the end, as one edit. */
  includeUncertainAudio: call({ id, selection }).returns<EditResult>(),
  /** Makes a document with lost audio usable again, as one edit. */
  silenceLostAudio: call({ id, selection }).returns<EditResult>(),
  /** Undo, redo and the History list alike: leaves the first `index` steps applied. */
  goToHistory: call({ id, index: frame }).returns<EditResult>(),

  /** Sorted by start. */
  getMarkers: call({ id }).returns<MarkerView[]>(),
  getFileInfo: call({ id }).returns<FileInfoView>(),
  /** The bytes of the picture, if there is one. */
  getCover: call({ id }).returns<Uint8Array | null>(),
  /** The labels of `count` steps from `first`; step 0 is the first edit. */
  getHistory: call({ id, first: frame, count: whole(1, 1000) }).returns<string[]>(),
  /** `urgent` marks the columns on screen, which are scanned first. */
  getPeaks: call({ id, ...columns, ...channelSpan, urgent: v.boolean() }).returns<PeaksView>(),
  /** Interleaved, and cut short at the end of the audio. */
  getSamples: call({ id, start: frame, frameCount: whole(1, 32768), ...channelSpan }).returns<Float32Array>(),
  getSpectrogram: call({ id, ...columns, ...spectrogramEntries }).returns<SpectrogramView>(),
  /** An empty selection means the whole file. */
  getFrequencyPlot: call({
    id,
    selection,
    channels: v.pipe(v.array(channel), v.minLength(1), v.maxLength(MAX_PLOTTED_CHANNELS)),
  }).returns<FrequencyPlotView>(),
  /**
   * The average level, in dBFS, of the sixth of an octave around each frequency. An empty selection means the whole file.
   * Long audio is sampled.
   */
  getSpectrum: call({
    id,
    selection,
    frequenciesHz: v.pipe(v.array(between(1, 1_000_000)), v.maxLength(2048)),
  }).returns<Float32Array>(),
  snapToZeroCrossings: call({ id, selection }).returns<FrameRange>(),
  /** The sounding parts of the whole file. A newer request for a document cancels the one before. */
  findSounds: call({ id, options: silenceOptions }).returns<FrameRange[]>(),
  /** An empty selection means the whole file. */
  getStats: call({ id, selection }).returns<AnalysisView>(),
  /** The first run of clipped samples that starts at or after `from`. */
  findClipping: call({ id, from: frame }).returns<FrameRange | null>(),
};

export interface DocumentEvents {
  /** A document was opened or has changed. It is sent before the reply to the call that changed it. */
  document: DocumentView;
  documentClosed: { id: string };
  /** Bring this document's tab to the front, with this selection if one is given. */
  showDocument: { id: string; selection?: FrameRange };
  jobs: JobView[];
  clipboard: { hasClipboard: boolean };
  notice: Notice;
}
