import { batchCalls, type BatchEvents } from './calls/batch-calls';
import type { InputOf, OutputOf } from './call';
import { chainCalls } from './calls/chain-calls';
import { decoderCalls, type DecoderEvents } from './calls/decoder-calls';
import { documentCalls, type DocumentEvents } from './calls/document-calls';
import { effectCalls } from './calls/effect-calls';
import { inputCalls, type InputEvents } from './calls/input-calls';
import { playbackCalls } from './calls/playback-calls';
import { recordingCalls, type RecordingEvents } from './calls/recording-calls';
import { shellCalls, type ShellEvents } from './calls/shell-calls';

/** All that the page can ask of the main process. */
export const calls = {
  ...batchCalls,
  ...chainCalls,
  ...decoderCalls,
  ...documentCalls,
  ...effectCalls,
  ...inputCalls,
  ...playbackCalls,
  ...recordingCalls,
  ...shellCalls,
};

export type CallName = keyof typeof calls;
export type CallInput<Name extends CallName> = InputOf<(typeof calls)[Name]>;
export type CallOutput<Name extends CallName> = OutputOf<(typeof calls)[Name]>;

export interface Events extends BatchEvents, DecoderEvents, DocumentEvents, InputEvents, RecordingEvents, ShellEvents {}

export type Emit = <Name extends keyof Events>(name: Name, payload: Events[Name]) => void;
