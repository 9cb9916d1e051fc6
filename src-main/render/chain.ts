import type { EffectSettings } from '../api/effect-description';
import type { FrameRange } from '../api/frame-range';
import type { AudioShape } from '../core/audio';
import type { EffectContext, EffectPlan, EffectSetup } from '../effects/effect';
import type { Remix } from '../effects/remix';
import { checkSettings } from '../effects/settings';
import { findEffect } from '../effects/table';
import type { Snapshot } from './snapshot';

export interface EffectRequest {
  readonly effectId: string;
  readonly settings: EffectSettings;
  /** All, unless given. */
  readonly channels?: readonly number[] | null;
}

/** What to do to some audio. The parts apply in the order given here, and resampling comes just before the effects. */
export interface Chain {
  /** Fades from the first half of the audio to the second, which leaves half the length. */
  readonly crossfade?: boolean;
  /** Adds these channels of the second half of the audio to the first half, which leaves half the length. */
  readonly mixChannels?: readonly number[];
  readonly remix?: Remix;
  readonly effects?: readonly EffectRequest[];
}

/** One effect of a chain, with its settings checked and its measurement made. */
export interface EffectStep {
  readonly effectId: string;
  readonly setup: EffectSetup;
  readonly measurement?: unknown;
}

/** A chain that is ready to run, as plain data. Any thread can open it and read the result. */
export interface Pipeline extends Omit<Chain, 'effects'> {
  /** The audio to process, which is `range`, with whatever lies around it as context. */
  readonly audio: Snapshot;
  readonly range: FrameRange;
  readonly sampleRate: number;
  /** The result of the chain so far, in a scratch file. If it is there, `steps` are only those that follow it. */
  readonly spilled?: Snapshot;
  readonly steps: readonly EffectStep[];
  /** The result is crossfaded with the unprocessed audio at each end of `range` that has audio beyond it. */
  readonly blendsEdges?: boolean;
}

export const NO_CONTEXT: EffectContext = { beforeFrames: 0, afterFrames: 0 };

/** Enough context to tell whether a range has audio beside it. */
const NEIGHBOURS: EffectContext = { beforeFrames: 1, afterFrames: 1 };

/** The part of a document that some effects read in processing `range`: the range, and the most context that any wants. */
export function rangeWithContext(
  range: FrameRange,
  effects: readonly EffectRequest[],
  { sampleRate, frameCount }: Omit<AudioShape, 'channelCount'>,
): FrameRange {
  const contexts = effects.flatMap(({ effectId, settings }) => {
    const effect = findEffect(effectId);
    const context = effect.context?.(checkSettings(effect, settings), sampleRate) ?? NO_CONTEXT;
    return effect.blendsEdges ? [context, NEIGHBOURS] : context;
  });
  return {
    start: Math.max(0, range.start - Math.max(0, ...contexts.map(({ beforeFrames }) => beforeFrames))),
    end: Math.min(frameCount, range.end + Math.max(0, ...contexts.map(({ afterFrames }) => afterFrames))),
  };
}

/** Whether the audio is two halves, which the chain makes into one. */
export function joinsHalves({ crossfade, mixChannels }: Chain): boolean {
  return crossfade === true || mixChannels !== undefined;
}

/** Whether the pipeline crossfades, mixes, remixes or resamples. */
export function converts(pipeline: Pipeline): boolean {
  const { audio, remix, sampleRate } = pipeline;
  return joinsHalves(pipeline) || remix !== undefined || sampleRate !== audio.sampleRate;
}

/** Whether the pipeline gives its audio whole and unchanged. */
export function isPassThrough(pipeline: Pipeline): boolean {
  const { audio, range, spilled, steps } = pipeline;
  return !converts(pipeline) && !spilled && steps.length === 0 && range.end - range.start === audio.frameCount;
}

export function planOf({ effectId, setup, measurement }: EffectStep): EffectPlan {
  return findEffect(effectId).plan(setup, measurement);
}

/** Whether the result can be read only once and in order, because a step carries state from block to block. */
export function isSequential({ steps }: Pipeline): boolean {
  return steps
    .map(planOf)
    .some((plan) => (plan.kind === 'stream' && !plan.segmentFrames) || (plan.kind === 'reader' && plan.isSequential));
}

/** If a step is slow, the length of the segments that it runs in. Such a pipeline is worth sharing, and reading once. */
export function slowSegmentFrames({ steps }: Pipeline): number | undefined {
  return steps.map(planOf).flatMap((plan) => (plan.kind === 'stream' && plan.segmentFrames) || [])[0];
}
