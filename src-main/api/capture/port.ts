import * as v from 'valibot';
import { between, frame, text, whole } from '../call';
import { MAX_INPUTS } from '../recording-settings';

/** The computer's sound is stereo where it is recorded beside a microphone. */
export const COMPUTER_CHANNEL_COUNT = 2;

const TAKE_ENCODINGS = ['s16', 's24', 's32', 'f32'] as const;
export type TakeEncoding = (typeof TAKE_ENCODINGS)[number];

/** Interleaved. Only a 32-bit integer source needs doubles. */
export type CapturedSamples = Float32Array | Float64Array;

const opening = v.strictObject({
  type: v.literal('open'),
  sampleRate: whole(3000, 768_000),
  /** The device's own channels. */
  channelCount: whole(1, MAX_INPUTS),
  /** Each frame has the computer's sound after the device's channels. */
  withComputer: v.optional(v.boolean()),
  /** What Chromium's track claims. The samples may show that it delivers more. */
  sixteenBit: v.optional(v.boolean()),
  /** What the sound server holds the device's samples in. Only the native input knows it. */
  encoding: v.optional(v.picklist(TAKE_ENCODINGS)),
  /** How long the system says that it holds audio before it delivers it. */
  latencySeconds: v.optional(between(0, 10)),
  /** The names that the user gave to its inputs are stored under this. */
  deviceName: v.optional(text(512)),
});

/** What the page's capture worker, or the native input, sends to the main process. `open` comes first, and once. */
export const captureMessage = v.variant('type', [
  opening,
  /** Frames count from the opening, so a block that starts late shows what was dropped before it. */
  v.strictObject({
    type: v.literal('block'),
    startFrame: frame,
    samples: v.union([v.instance(Float32Array), v.instance(Float64Array)]),
    /** When the last frame was captured, in milliseconds since 1970, if the sender can tell. */
    endMs: v.optional(between(0, 8.64e15)),
  }),
  /** The system lost audio at a frame that has already been sent. */
  v.strictObject({ type: v.literal('gap'), frame, missingFrames: frame }),
  v.strictObject({ type: v.literal('flushed') }),
  /** The device has gone. Nothing follows. */
  v.strictObject({ type: v.literal('ended') }),
]);

export type CaptureMessage =
  | Exclude<v.InferOutput<typeof captureMessage>, { type: 'block' }>
  | { readonly type: 'block'; readonly startFrame: number; readonly samples: CapturedSamples; readonly endMs?: number };
export type InputFormat = Omit<v.InferOutput<typeof opening>, 'type'>;

/** `received` frees room in the sender's queue. `flush` asks for the part of a block that it still holds. */
export type CaptureReply = { readonly type: 'received'; readonly endFrame: number } | { readonly type: 'flush' };

/** The number of samples in each frame that is sent. */
export function sentChannelCount({ channelCount, withComputer }: InputFormat): number {
  return channelCount + (withComputer ? COMPUTER_CHANNEL_COUNT : 0);
}

/** An array of the same precision as `like`. */
export function newSamples(like: CapturedSamples, length: number): CapturedSamples {
  return like instanceof Float64Array ? new Float64Array(length) : new Float32Array(length);
}
