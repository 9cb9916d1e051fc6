// What a chain does to lengths and positions, worked out one effect at a time without reading any audio.
import type { EffectSettings } from '../api/effect-description';
import { lengthAfter, type Splice } from '../api/mapping';
import { composeRetimings, type Retiming } from '../core/retiming';
import type { Effect, EffectPlan } from '../effects/effect';
import { checkChannels, checkSettings } from '../effects/settings';
import { findEffect } from '../effects/table';
import type { WavFormat } from '../wav/format';
import type { EffectRequest, EffectStep } from './chain';
import { composeSplices } from './compose-splices';

export interface CheckedRequest {
  readonly effect: Effect;
  readonly settings: EffectSettings;
  readonly channels: readonly number[];
}

export function checkRequests(requests: readonly EffectRequest[], channelCount: number): CheckedRequest[] {
  return requests.map(({ effectId, settings, channels = null }) => {
    const effect = findEffect(effectId);
    return {
      effect,
      settings: checkSettings(effect, settings),
      channels: checkChannels(effect, channels, channelCount),
    };
  });
}

function splicesOf(plan: EffectPlan): readonly Splice[] {
  if (plan.kind === 'cuts') return plan.ranges.map(({ start, end }) => ({ start, end, insertedFrames: 0 }));
  return (plan.kind === 'reader' && plan.splices) || [];
}

export class ChainOutline {
  /** Every step so far, whether or not its result has been spilled. */
  readonly steps: EffectStep[] = [];
  /** How the effects move positions, counted from the start of the range and at the rate of the result. */
  splices: readonly Splice[] = [];
  /** What the effects do to the tempo and pitch of the range, if anything. */
  retiming: Retiming | undefined;
  /** The length of the result so far. */
  frameCount: number;
  private noted: EffectPlan[] = [];

  constructor(
    protected readonly format: WavFormat,
    private readonly inputFrames: number,
  ) {
    this.frameCount = inputFrames;
  }

  get notes(): string[] {
    return this.noted.flatMap(({ note }) => note ?? []);
  }

  get blendsEdges(): boolean {
    return this.steps.some(({ effectId }) => findEffect(effectId).blendsEdges);
  }

  /** The step that would come next, not yet measured. */
  stepFor({ effect, settings, channels }: CheckedRequest): EffectStep {
    const { sampleRate, channelCount, channelMask } = this.format;
    const shape = { sampleRate, channelCount, frameCount: this.frameCount };
    return { effectId: effect.id, setup: { ...shape, channels, channelMask: channelMask ?? 0, settings } };
  }

  append(step: EffectStep, plan: EffectPlan): void {
    const splices = splicesOf(plan);
    this.steps.push(step);
    this.splices = composeSplices(this.splices, splices, this.inputFrames);
    this.frameCount = lengthAfter(splices, this.frameCount);
    if (plan.kind === 'reader' && plan.retiming) this.retiming = composeRetimings(this.retiming, plan.retiming);
    if (findEffect(step.effectId).setsCeiling) this.noted = this.noted.filter(({ warnsOfPeaks }) => !warnsOfPeaks);
    if (plan.note) this.noted.push(plan);
  }
}
