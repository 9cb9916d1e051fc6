import * as v from 'valibot';
import { call, text, whole, type InputOf } from '../call';
import type { InputFormat, TakeEncoding } from '../capture/port';
import { MAX_INPUTS } from '../recording-settings';

/** A device as Chromium lists it. `ordinal` tells apart devices that have one label. Null is the system's default. */
const listedDevice = v.nullable(v.strictObject({ label: text(512), ordinal: whole(0, 1000) }));
export type ListedDevice = v.InferOutput<typeof listedDevice>;

/** An input, as the sound server has it. */
export interface NativeSource {
  /** The server's own name for it. */
  readonly name: string;
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly encoding: TakeEncoding;
  /** Chromium records at the server's rate, whatever the source's is. */
  readonly serverRate: number;
  /** Its channels are mono, or left and right. From any others Chromium gives a mix, or only zeros. */
  readonly isMonoOrStereo: boolean;
}

/** `source` is null if the server has no such input. `problem` says why the native input cannot be used at all. */
export type SourceReport = { readonly source: NativeSource | null } | { readonly problem: string };

export const inputCalls = {
  findNativeSource: call({ device: listedDevice }).returns<SourceReport>(),
  /** Makes it the input of later takes. With no source, the computer's sound is recorded alone. */
  openNativeInput: call({ source: v.nullable(text(1024)), withComputer: v.boolean() }).returns<InputFormat>(),
  /** Plays a mix of the device's channels on each side of an output. Null ends that. */
  monitorNativeInput: call({
    sides: v.nullable(v.pipe(v.array(v.pipe(v.array(whole(0, MAX_INPUTS)), v.maxLength(MAX_INPUTS))), v.length(2))),
    output: listedDevice,
  }).done(),
  closeNativeInput: call({}).done(),
};

export type NativeInputRequest = InputOf<typeof inputCalls.openNativeInput>;
export type MonitorRequest = InputOf<typeof inputCalls.monitorNativeInput>;

export interface ChannelLevel {
  readonly peak: number;
  readonly meanSquare: number;
  readonly clipped: boolean;
}

export interface InputEvents {
  /** What the audio from the capture port shows about the device. `encoding` is null until there is sound to judge. */
  inputStatus: { readonly encoding: TakeEncoding | null; readonly stalled: boolean };
  /** The levels of the last 50 ms: of every channel of the input, and of those that a take would keep. */
  inputLevels: { readonly inputs: readonly ChannelLevel[]; readonly kept: readonly ChannelLevel[] };
  /** The native input's device has gone, or its process has ended. */
  nativeInputLost: null;
}
