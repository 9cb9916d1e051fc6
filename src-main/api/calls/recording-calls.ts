import * as v from 'valibot';
import { between, call, frameRange, text, whole, type InputOf } from '../call';

export const MAX_TAKE_SECONDS = 1000 * 3600;

/** Each column of the live waveform covers this many frames. */
export const LIVE_COLUMN_FRAMES = 512;

export type TakeEncoding = 's16' | 's24' | 'f32';

export interface TakeMarker {
  readonly frame: number;
  readonly label: string;
  /** A gap marks audio that never arrived. */
  readonly kind: 'user' | 'gap';
}

/** The take in progress. It is sent again whole after each change. */
export interface TakeView {
  readonly id: number;
  /** A take is starting until the input has delivered its first audio. */
  readonly phase: 'starting' | 'waiting' | 'recording' | 'paused' | 'finishing';
  /** What must come before the take keeps any more audio: its start time, or a sound. */
  readonly waitingFor: 'time' | 'sound' | null;
  /** Empty until the first audio is kept, which is when the file is made. */
  readonly name: string;
  readonly sampleRate: number;
  readonly channelCount: number;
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

export const recordingCalls = {
  /** Needs a capture port that is attached, or about to be. */
  startTake: call({
    into: v.optional(v.strictObject({ documentId: text(64), range: frameRange })),
    startAtMs: v.optional(whole(0, 8.64e15)),
    stopAfterSeconds: v.optional(between(0.001, MAX_TAKE_SECONDS)),
  }).done(),
  /** Resolves once the take is complete on disk. */
  stopTake: call({ reason: v.picklist(['user', 'unplugged']) }).done(),
  pauseTake: call({ paused: v.boolean() }).done(),
  markTake: call({}).done(),
  previewTakeName: call({ pattern: text(200) }).returns<{ name: string } | { problem: string }>(),
};

export type TakeRequest = InputOf<typeof recordingCalls.startTake>;

export interface RecordingEvents {
  /** Null once the take is over. */
  take: TakeView | null;
  takeProgress: TakeProgress;
  takeMarker: TakeMarker;
  /** What the audio from the capture port shows about the device. `sixteenBit` is null until there is sound to judge. */
  inputStatus: { readonly sixteenBit: boolean | null; readonly stalled: boolean };
}
