import type { FrameRange } from './frame-range';
import type { Splice } from './mapping';
import type { RawFormat } from './raw-format';
import type { Clocks } from './time/time-display';
import type { TimecodeRate } from './time/timecode';

export const ENCODINGS = ['u8', 's16', 's24', 's32', 'f32', 'f64', 'alaw', 'mulaw'] as const;
export type Encoding = (typeof ENCODINGS)[number];

export const EXPORT_FORMATS = ['wav', 'flac', 'mp3', 'opus'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** The bit rate of every packet of an MP3, in kbit/s, unless they differ. */
export type Mp3Bitrate = number | 'variable';

/** An open document as the window sees it. It is small, and is sent again whole after each change. */
export interface DocumentView {
  readonly id: string;
  readonly name: string;
  /** For display. No call takes a path. Null until a new document is saved. */
  readonly path: string | null;
  readonly dirty: boolean;
  readonly readOnly: boolean;
  /** What another program has done to the file since it was opened or saved. */
  readonly disk: 'unchanged' | 'changed' | 'missing';
  /** Some of its audio is lost, so it cannot be played, edited or saved as it stands. `loss` says why. */
  readonly stale: boolean;
  /** The file that has the lost audio, and whether it is out of reach or has other content now. */
  readonly loss: { readonly name: string; readonly cause: 'missing' | 'overwritten' } | null;
  /** A job has locked the document, and edits are refused until it ends. */
  readonly busy: boolean;
  readonly frameCount: number;
  readonly sampleRate: number;
  readonly channelCount: number;
  /** For each channel, the name of its track, or else of its speaker, such as "L", "LFE" or "3". */
  readonly channelNames: readonly string[];
  readonly hasTrackNames: boolean;
  readonly clocks: Clocks;
  /** Null if the file states none. */
  readonly timecodeRate: TimecodeRate | null;
  /** Such as "Japanese (shift_jis)", while the text is read in a guessed code page that is not Western. */
  readonly guessedTextEncoding: string | null;
  /** Such as "RIFF", "RF64" or "FLAC". */
  readonly container: string;
  /** Such as "24-bit PCM" or "IMA ADPCM". */
  readonly encodingLabel: string;
  /** What a save writes, or the nearest to it. */
  readonly encoding: Encoding;
  /** A sample at or beyond either level counts as clipped. */
  readonly clipLevels: { readonly low: number; readonly high: number };
  /** Repairs made in reading, in plain words. */
  readonly warnings: readonly string[];
  /** Its file has bytes that might be audio, which `includeUncertainAudio` adds. A warning says how much. */
  readonly hasUncertainAudio: boolean;
  /** The format in which its file was read, if that has no header. */
  readonly raw: RawFormat | null;
  /** Its samples may be 24 bits in the low three of four bytes. The edit `readLowBytes` reads them that way. */
  readonly mayBeLowAligned: boolean;
  /** Each of these changes when, and only when, the thing it names must be fetched again. */
  readonly audioRevision: number;
  readonly peaksRevision: number;
  readonly markersRevision: number;
  readonly infoRevision: number;
  readonly historyRevision: number;
  readonly markerCount: number;
  /** Steps applied, and steps known: undo is possible above 0, and redo below `historyLength`. */
  readonly historyIndex: number;
  readonly historyLength: number;
}

/** A point, or a region when `length` is above 0. */
export interface MarkerView {
  readonly id: number;
  readonly start: number;
  readonly length: number;
  readonly label: string;
  readonly note: string;
}

export interface InfoField {
  readonly key: string;
  readonly label: string;
  readonly value: string;
  readonly multiline: boolean;
  /** The shape that the value must have, such as "YYYY-MM-DD". */
  readonly hint?: string;
}

export interface FileInfoView {
  readonly byteCount: number | null;
  readonly chunks: readonly { readonly id: string; readonly byteCount: number; readonly meaning: string }[];
  /** The common INFO tags, set or not, then any other that the file has. */
  readonly tags: readonly InfoField[];
  readonly broadcast: readonly InfoField[];
  readonly production: readonly InfoField[];
  /** One for each channel. Its key is the channel, counted from 0, and its hint is the speaker. */
  readonly tracks: readonly InfoField[];
  readonly loops: readonly FrameRange[];
  /** In ISO 8601. */
  readonly startTime: string | null;
  /** `revision` changes when `getCover` must be called again. */
  readonly cover: { readonly mimeType: string; readonly byteCount: number; readonly revision: number } | null;
  /** Null when all of the text is Unicode, or it can no longer be read again. */
  readonly textEncoding: {
    readonly codePage: string;
    readonly isGuess: boolean;
    readonly choices: readonly { readonly value: string; readonly label: string }[];
  } | null;
  /** The fields of chunks such as GUANO, as they are in the file on disk. */
  readonly details: readonly {
    readonly title: string;
    readonly fields: readonly (readonly [name: string, value: string])[];
  }[];
}

/** Channel after channel, `columnCount` values each. Columns past the end of the audio are 0. */
export interface PeaksView {
  readonly min: Float32Array;
  readonly max: Float32Array;
  readonly rms: Float32Array;
  /** False while some columns are estimates. `peaksRevision` changes as exact ones arrive. */
  readonly exact: boolean;
}

/** The average spectrum of some audio. A full-scale sine is 0 dB, wherever it falls between two bins. */
export interface FrequencyPlotView {
  readonly binHz: number;
  /** For each channel that was asked for, the level of each bin from 0 Hz up. */
  readonly levelsDb: readonly Float32Array[];
  /** The audio is long, and only evenly spread parts of it were read. */
  readonly isSampled: boolean;
}

/** A whole file at a glance, with all channels together. */
export interface Thumbnail {
  readonly frameCount: number;
  readonly sampleRate: number;
  /** The highest level in each of some equal parts. */
  readonly peaks: readonly number[];
}

/** A level is null where there is nothing to measure, as in silence. */
export interface StatsView {
  readonly peakDb: number | null;
  readonly truePeakDb: number | null;
  readonly rmsDb: number | null;
  readonly integratedLufs: number | null;
  readonly rangeLu: number | null;
  /** The RMS level of the quietest half second. */
  readonly noiseFloorDb: number | null;
  readonly channels: readonly {
    readonly peakDb: number | null;
    readonly truePeakDb: number | null;
    readonly rmsDb: number | null;
    /** A fraction of full scale. */
    readonly dcOffset: number;
    readonly clippedSamples: number;
  }[];
}

/** What the window needs to follow a change. */
export interface EditResult {
  readonly selection: FrameRange;
  /** In order, and in positions from before the change. They carry the playhead through an edit during playback. */
  readonly splices: readonly Splice[];
  /** The marker that the edit added. */
  readonly markerId?: number;
}

export interface JobView {
  readonly id: number;
  readonly documentId: string | null;
  /** Such as `Saving "take.wav"`. */
  readonly label: string;
  readonly fraction: number;
}

export interface Notice {
  readonly kind: 'info' | 'warning' | 'error';
  readonly text: string;
}

/** The lowest and highest sample rate that can be stated for the same samples. */
export const STATED_RATES = [100, 10_000_000] as const;
