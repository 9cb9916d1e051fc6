// The contract between an effect and the chain planner, `render/plan-chain.ts`. An effect says what it needs and what
// it does. The planner supplies the context, removes the delay, and puts back the channels that were not chosen.
import type { EffectDescription, EffectSettings } from '../api/effect-description';
import type { FrameRange } from '../api/frame-range';
import type { Splice } from '../api/mapping';
import type { AudioReader, AudioShape, Samples } from '../core/audio';
import type { Task } from '../core/task';

/** The shape of the selected audio, and what the user chose. */
export interface EffectSetup extends AudioShape {
  /** The channels to change, in rising order. */
  readonly channels: readonly number[];
  /** The WAV speaker mask, which weights loudness. 0 when the file has none. */
  readonly channelMask: number;
  /** A valid value for every parameter. */
  readonly settings: EffectSettings;
}

/** How many frames an effect wants to hear on each side of the selection. */
export interface EffectContext {
  readonly beforeFrames: number;
  readonly afterFrames: number;
}

export interface EffectInput extends EffectSetup {
  /** The selected frames, with every channel. */
  readonly audio: AudioReader;
  /** The selection with exactly the effect's context on each side. Beyond the ends of the file, that is silence. */
  readonly withContext: AudioReader;
}

/** What an effect does to the selection. The first kind in this list that can do the job is the cheapest. */
export type EffectPlan = {
  /** Tells the user of a result that they would not expect, such as a ceiling that limited the gain. */
  readonly note?: string;
} & (
  | /** Multiplies every sample by one factor. The window renders nothing for it. */
    { readonly kind: 'gain'; readonly factor: number }
    /** Removes ranges, which are in order and count from the selection. The window renders nothing for it. */
  | { readonly kind: 'cuts'; readonly ranges: readonly FrameRange[] }
  /** Changes each block in place, whatever came before it. `startFrame` counts from the selection. */
  | { readonly kind: 'blocks'; change(samples: Samples, startFrame: number): void }
  /**
   * Changes blocks in place and in order, remembering earlier ones, as a filter does. `start` gives a fresh processor,
   * which is fed the context too. Its output lags its input by `delayFrames`.
   */
  | { readonly kind: 'stream'; readonly delayFrames?: number; start(): (samples: Samples) => void }
  /** Makes its own output, and may read its input anywhere and more than once. */
  | {
      readonly kind: 'reader';
      open(input: EffectInput): AudioReader;
      /** If the length changes: how positions move, counted from the selection. The output's length follows from them. */
      readonly splices?: readonly Splice[];
      /** The output can be read only once, in order. */
      readonly isSequential?: boolean;
    }
);

export interface Effect<Measurement = unknown> extends EffectDescription {
  context?(settings: EffectSettings, sampleRate: number): EffectContext;
  /** Reads the selection before any output is made. The result is plain data, since it passes between threads. */
  measure?(input: EffectInput, task: Task): Measurement;
  /** Must be quick, since it runs on the main thread, and again on each thread that renders. */
  plan(setup: EffectSetup, measurement: Measurement): EffectPlan;
}
