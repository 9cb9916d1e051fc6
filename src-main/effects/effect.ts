import type { EffectDescription, EffectSettings } from '../api/effect-description';
import type { FrameRange } from '../api/frame-range';
import type { AudioReader, AudioStream } from '../core/audio';
import type { Task } from '../core/task';

export interface EffectInput {
  /** The selected frames, with every channel. */
  readonly audio: AudioReader;
  /** The channels to change, in rising order. The others must come out with the values they had. */
  readonly channels: readonly number[];
  /** The WAV speaker mask, which weights loudness. 0 when the file has none. */
  readonly channelMask: number;
  readonly settings: EffectSettings;
  /** Takes the progress of a measuring pass. Whoever pulls the stream reports the progress of that. */
  readonly task: Task;
}

/** `note` tells the user of a result that they would not expect, such as a ceiling that held the gain back. */
export type EffectOutput =
  | {
      readonly kind: 'audio';
      readonly stream: AudioStream;
      /** The same audio with random access, from an effect that carries nothing from one block to the next. */
      readonly reader?: AudioReader;
      readonly note?: string;
    }
  | { readonly kind: 'cuts'; readonly ranges: readonly FrameRange[]; readonly note?: string };

/** An effect gives new audio of the same shape, or the ranges to remove, in order and counted from the selection. */
export interface Effect extends EffectDescription {
  /** It reads the whole selection before it gives any audio. */
  readonly measures?: boolean;
  run(input: EffectInput): EffectOutput;
}
