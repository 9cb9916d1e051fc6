import * as v from 'valibot';
import { between, call, frame, frameRange, text, whole, type InputOf } from '../call';
import type { InputFormat, TakeEncoding } from '../capture/port';
import type { InputEvents } from './input-calls';

export const MAX_TAKE_SECONDS = 1000 * 3600;

/** Each column of the live waveform covers this many frames. */
export const LIVE_COLUMN_FRAMES = 512;

export const MAX_MARKER_NAME_LENGTH = 200;

export interface TakeMarker {
  readonly frame: number;
  readonly label: string;
  /** A gap marks audio that never arrived. */
  readonly kind: 'user' | 'gap';
}

/** The take in progress. It is sent again whole after each change. */
export interface TakeView {
  readonly id: number;
  /** A take is starting until the input has delivered its first audio. Only a punch has a lead-in. */
  readonly phase: 'starting' | 'leadIn' | 'waiting' | 'recording' | 'paused' | 'finishing';
  /** What must come before the take keeps any more audio: its start time, or a sound. */
  readonly waitingFor: 'time' | 'sound' | null;
  /** Empty until the first audio is kept, which is when the file is made. */
  readonly name: string;
  /** How many files the take has begun. `name` is that of the last. */
  readonly fileCount: number;
  readonly hasSecondCopy: boolean;
  /** The document that the take will go into. */
  readonly intoDocumentId: string | null;
  readonly sampleRate: number;
  readonly channelCount: number;
  /** The input that each channel comes from. Empty for plain mono and stereo. */
  readonly tracks: readonly { readonly number: number; readonly name: string }[];
  /** Null while Automatic has not chosen, which it does when the first audio is kept. */
  readonly encoding: TakeEncoding | null;
  /** In milliseconds since 1970. */
  readonly startAtMs: number | null;
  readonly stopAfterSeconds: number | null;
  /** Null when the drive does not say. */
  readonly diskSecondsLeft: number | null;
  /** What is wrong now, in plain words. */
  readonly warnings: readonly string[];
}

/** What has been added to the take since the last report. */
export interface TakeProgress {
  readonly frameCount: number;
  /** For each new column, and within it for each channel: minimum, maximum and RMS. */
  readonly columns: Float32Array;
}

/** What a page that has just loaded needs in order to show a take that is already running. */
export interface RunningTake {
  readonly take: TakeView;
  readonly frameCount: number;
  readonly markers: readonly TakeMarker[];
  readonly input: InputFormat;
  readonly inputStatus: InputEvents['inputStatus'];
}

export const recordingCalls = {
  /** Needs a capture port that is attached, or about to be. */
  startTake: call({
    into: v.optional(v.strictObject({ documentId: text(64), range: frameRange })),
    /** The take begins with a lead-in, and counts only from the moment that `punchTake` gives. */
    isPunch: v.optional(v.boolean()),
    startAtMs: v.optional(whole(0, 8.64e15)),
    stopAfterSeconds: v.optional(between(0.001, MAX_TAKE_SECONDS)),
  }).done(),
  /** Resolves once the take is complete on disk. */
  stopTake: call({ reason: v.picklist(['user', 'unplugged']) }).done(),
  pauseTake: call({ paused: v.boolean() }).done(),
  /** The lead-in's last frame left the speaker at this time, in milliseconds since 1970. */
  punchTake: call({ atMs: between(0, 8.64e15) }).done(),
  /** Gives the marker's place among those of the take. Null if no take is running. */
  markTake: call({}).returns<number | null>(),
  nameTakeMarker: call({ index: frame, label: text(MAX_MARKER_NAME_LENGTH) }).done(),
  /** The take goes on in a new file, from the next frame that it keeps. */
  splitTake: call({}).done(),
  getRunningTake: call({}).returns<RunningTake | null>(),
  previewTakeName: call({ pattern: text(200) }).returns<{ name: string } | { problem: string }>(),
};

export type TakeRequest = InputOf<typeof recordingCalls.startTake>;

export interface RecordingEvents {
  /** Null once the take is over. */
  take: TakeView | null;
  takeProgress: TakeProgress;
  /** A marker was added, or given a name. */
  takeMarker: { readonly index: number; readonly marker: TakeMarker };
  /** The stereo take in this document has sound only in one channel. */
  oneSidedTake: { readonly documentId: string; readonly channel: number };
}
