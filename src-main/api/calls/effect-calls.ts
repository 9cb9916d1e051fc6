import * as v from 'valibot';
import { between, call, channelChoice, frame, frameRange, text, whole } from '../call';
import type { EditResult } from '../document-views';
import { CHAIN_LIMITS, effectSettingsSchema } from '../effect-chain';
import type { Splice } from '../mapping';
import { playbackOptions } from './playback-calls';

/** The audio that effects are to change. */
const target = {
  id: text(64),
  /** An empty selection means the whole file. */
  selection: frameRange,
  channels: channelChoice,
};

const effects = v.pipe(
  v.array(v.strictObject({ id: text(64), settings: effectSettingsSchema })),
  v.maxLength(CHAIN_LIMITS.steps),
);

/** What a preview plays in the selection: the result, the audio as it is, or the difference between them. */
export const LISTENING_MODES = ['effect', 'bypass', 'removed'] as const;
export type ListeningMode = (typeof LISTENING_MODES)[number];

/** A document as some effects would leave it, ready to be played. */
export interface PreviewView {
  readonly previewId: number;
  /** How the effects move positions in the document. */
  readonly splices: readonly Splice[];
  /** False while an effect is left out, or runs on an earlier measurement. `measurePreview` puts that right. */
  readonly isMeasured: boolean;
  readonly notes: readonly string[];
}

/** The level going into an effect, and how far the effect turned it down. */
export interface MeterReading {
  /** Null is silence. */
  readonly inputDb: number | null;
  readonly reductionDb: number;
}

export interface PreviewBlock {
  /** Interleaved stereo, as `getPlayback` gives. */
  readonly samples: Float32Array;
  /** Evenly spread over the samples. There are none outside the selection, or if no step is metered. */
  readonly readings: readonly (MeterReading | null)[];
}

/** The gains that make the audio equally loud with and without the effects, and clip neither. */
export interface LoudnessMatch {
  readonly effectDb: number;
  readonly bypassDb: number;
}

export const effectCalls = {
  /** One undo step, which is called `name`. A single effect is a chain of one. */
  applyChain: call({
    ...target,
    effects,
    name: text(CHAIN_LIMITS.nameLength),
    /** Only these frames are changed, and the selection stays as it is. */
    part: v.optional(frameRange),
  }).returns<EditResult>(),
  /** The value for an effect's `profile` setting, learned from the selection. */
  learnProfile: call({ id: target.id, selection: frameRange, effectId: text(64) }).returns<string>(),

  /** Answers at once, with the measurements that there are. A preview lasts until the audio changes. */
  planPreview: call({ ...target, effects }).returns<PreviewView>(),
  /** Makes the measurements that a preview lacks, for the next `planPreview` and for applying. */
  measurePreview: call({ id: target.id, previewId: frame }).done(),
  matchLoudness: call({ id: target.id, previewId: frame }).returns<LoudnessMatch>(),
  /** Cancels the measuring for a document's previews. */
  endPreview: call({ id: target.id }).done(),
  /** Positions count in the document as the effects would leave it, except in bypass, and at the speed of `options`. */
  getPreview: call({
    id: target.id,
    previewId: frame,
    start: frame,
    frameCount: whole(1, 262_144),
    mode: v.picklist(LISTENING_MODES),
    /** Applied to the selection. */
    gainDb: between(-200, 200),
    /** The index of the effect to meter. */
    meteredStep: v.nullable(whole(0, CHAIN_LIMITS.steps)),
    options: v.optional(playbackOptions),
  }).returns<PreviewBlock>(),
};
