// The contract between an effect and the chain planner, `render/plan-chain.ts`. An effect says what it needs and what
// it does. The planner supplies the context, removes the delay, and puts back the channels that were not chosen.
import type { EffectDescription, EffectSettings } from '../api/effect-description';
import type { FrameRange } from '../api/frame-range';
import type { Splice } from '../api/mapping';
import type { AudioReader, AudioShape, Samples } from '../core/audio';
import type { Retiming } from '../core/retiming';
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
  /** There is no audio around the selection. */
  readonly isWhole: boolean;
}

/** What an effect does to the selection. The first kind in this list that can do the job is the cheapest. */
export type EffectPlan = {
  /** Tells the user of a result that they would not expect, such as a ceiling that limited the gain. */
  readonly note?: string;
  /** The note only warns of peaks above full scale, so it is dropped if a later effect sets a ceiling. */
  readonly warnsOfPeaks?: boolean;
  /** A steady gain that the effect adds, such as make-up. The gain-reduction meter leaves it out. */
  readonly makeUpDb?: number;
} & (
  | /** Multiplies every sample by one factor. The window renders nothing for it. */
    { readonly kind: 'gain'; readonly factor: number }
    /** Removes ranges, which are in order and count from the selection. The window renders nothing for it. */
  | { readonly kind: 'cuts'; readonly ranges: readonly FrameRange[] }
  /** Changes each block in place, whatever came before it. `startFrame` counts from the selection. */
  | { readonly kind: 'blocks'; change(samples: Samples, startFrame: number): void }
  /**
   * Changes blocks in place and in order, remembering earlier ones, as a filter does. `start` gives a fresh processor,
   * which is fed the context too. Its output lags its input by `delayFrames`. A preview starts one anywhere.
   */
  | {
      readonly kind: 'stream';
      readonly delayFrames?: number;
      /**
       * For a slow effect, which forgets what came before its context: each segment of this length gets a fresh
       * processor, so that threads can share the work and the result does not depend on their number.
       */
      readonly segmentFrames?: number;
      start(): (samples: Samples) => void;
    }
  /** Makes its own output, and may read its input anywhere and more than once. */
  | {
      readonly kind: 'reader';
      open(input: EffectInput): AudioReader;
      /** If the length changes: how positions move, counted from the selection. The output's length follows from them. */
      readonly splices?: readonly Splice[];
      /** If the tempo or the pitch changes: by how much, for metadata that states them. */
      readonly retiming?: Retiming;
      /** The output is exact only if read once, in order. A preview also reads elsewhere, which starts it afresh there. */
      readonly isSequential?: boolean;
    }
);

export interface Effect<Measurement = unknown> extends EffectDescription {
  /** The result is crossfaded with the unchanged audio for a moment at each end of a selection, so that it cannot click. */
  readonly blendsEdges?: boolean;
  /** The result has no peak above a level that the user chose, whatever came in. */
  readonly setsCeiling?: boolean;
  /** Loads code that only this effect needs. It is awaited on each thread before the effect measures or runs. */
  load?(): Promise<void>;
  context?(settings: EffectSettings, sampleRate: number): EffectContext;
  /**
   * Reads the selection before any output is made. The result is plain data, since it passes between threads. If it holds
   * positions, `plan` must allow for those of another selection.
   */
  measure?(input: EffectInput, task: Task): Measurement;
  /** The settings that `measure` reads. The measurement is reused while the others change. All, unless given. */
  measuredSettings?(settings: EffectSettings): readonly string[];
  /** What a preview assumes until the first measurement is made. Without it, the preview leaves the effect out till then. */
  readonly assumed?: Measurement;
  /** Gives the value of the effect's `profile` parameter for the selected audio. */
  learn?(audio: AudioReader, task: Task): string;
  /**
   * Must be quick, since it runs on the main thread, and again on each thread that renders. While a preview waits for a
   * new measurement, it passes one that was made with other settings, or of another selection.
   */
  plan(setup: EffectSetup, measurement: Measurement): EffectPlan;
}
