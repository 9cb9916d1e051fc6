// The chain planner. The window, the preview and the command line all turn a chain into a pipeline here.
import type { FrameRange } from '../api/frame-range';
import type { Splice } from '../api/mapping';
import { scaleFrame } from '../core/audio';
import type { Retiming } from '../core/retiming';
import { gainOn, totalGain, type Gain } from '../document/gain';
import type { WavFormat } from '../wav/format';
import {
  converts,
  isSequential,
  joinsHalves,
  planOf,
  slowSegmentFrames,
  type Chain,
  type Pipeline,
  type EffectStep,
} from './chain';
import { ChainOutline, checkRequests, type CheckedRequest } from './chain-outline';
import type { Measurements } from './measurements';
import { floatOutput } from './write/output';
import type { Runner } from './runner';
import type { Snapshot } from './snapshot';
import { spillToScratch, type Spill } from './spill';

export interface ChainInput {
  readonly audio: Snapshot;
  /** The frames to process. All, unless given. The rest of `audio` is context for the effects. */
  readonly range?: FrameRange;
  /** The format of the result, which gives the rate to resample to, the speaker mask and the precision. */
  readonly format: WavFormat;
}

export interface PlannerNeeds {
  readonly runner: Runner;
  /** Where to spill. It is created only if a spill is needed. */
  readonly scratchFolder: string;
  /** The work of using the result, as a multiple of one measuring pass. It divides the progress. 1, unless given. */
  readonly finalPassWeight?: number;
  /** One thread will read the whole result, as an encoder does. A slow effect is then run beforehand, on all of them. */
  readonly isReadInOrder?: boolean;
  /** Earlier measurements of the same audio. New ones are added. */
  readonly measurements?: Measurements;
}

export interface PlannedChain {
  readonly pipeline: Pipeline;
  /** The length of the result. */
  readonly frameCount: number;
  /** How the effects move positions, counted from the start of the range and at the rate of the result. */
  readonly splices: readonly Splice[];
  /** What the effects do to the tempo and pitch of the range, if anything. */
  readonly retiming: Retiming | undefined;
  /** The channels that any effect changes. */
  readonly channels: ReadonlySet<number>;
  /** Set when the chain only applies gains and cuts, which a document can take with nothing rendered. */
  readonly unrendered: { readonly gain: Gain | null } | null;
  readonly notes: readonly string[];
  /** The fraction of the progress that is left for reading the pipeline. */
  readonly remainingWeight: number;
  /** Frees the scratch file, if there is one. The pipeline cannot be read afterwards. */
  close(): Promise<void>;
}

/** A chain in the course of being planned. Effects are added one at a time, each seeing the result of those before. */
class Planner extends ChainOutline implements PlannedChain {
  pipeline: Pipeline;
  readonly channels = new Set<number>();
  remainingWeight = 1;
  /** The gain of each effect so far. Null once a step needs rendering. */
  private gains: Gain[] | null;
  private spill: Spill | null = null;

  constructor(
    { audio, range = { start: 0, end: audio.frameCount }, format }: ChainInput,
    { crossfade, mixChannels, remix }: Chain,
    private readonly needs: PlannerNeeds,
    /** The passes that are still to come before the final one. */
    private passesLeft: number,
  ) {
    super(
      format,
      scaleFrame(
        (range.end - range.start) / (joinsHalves({ crossfade, mixChannels }) ? 2 : 1),
        audio.sampleRate,
        format.sampleRate,
      ),
    );
    this.pipeline = { audio, range, crossfade, mixChannels, remix, sampleRate: format.sampleRate, steps: [] };
    this.gains = converts(this.pipeline) ? null : [];
  }

  get unrendered(): PlannedChain['unrendered'] {
    // A gain that changes nothing, such as 0 dB, is still passed on, so that it makes an undo step like any other.
    const unity = this.gains?.length ? gainOn([], 1, this.format.channelCount) : null;
    return this.gains && { gain: totalGain(this.gains) ?? unity };
  }

  async add(request: CheckedRequest): Promise<void> {
    const { effect, channels } = request;
    const step = effect.measure ? await this.measured(this.stepFor(request)) : this.stepFor(request);
    const plan = planOf(step);
    if (plan.kind === 'reader' || plan.kind === 'cuts') await this.allowRereading();
    else if (plan.kind === 'stream') await (plan.segmentFrames ? this.allowRereading() : this.shareSlowWork());
    // A step that changes nothing is not run, so that the bytes are copied and the metadata stays as it is.
    const isIdle = plan.kind === 'gain' && plan.factor === 1;
    if (!isIdle) this.pipeline = { ...this.pipeline, steps: [...this.pipeline.steps, step] };

    this.append(step, plan);
    for (const channel of channels) this.channels.add(channel);
    if (plan.kind === 'gain') this.gains?.push(gainOn(channels, plan.factor, this.format.channelCount));
    else if (plan.kind !== 'cuts') this.gains = null;
  }

  async finish(): Promise<void> {
    if (this.needs.isReadInOrder) await this.shareSlowWork();
    if (this.blendsEdges) this.pipeline = { ...this.pipeline, blendsEdges: true };
  }

  async close(): Promise<void> {
    const { spill } = this;
    this.spill = null;
    await spill?.close();
  }

  private async measured(step: EffectStep): Promise<EffectStep> {
    const { measurements, runner } = this.needs;
    let known = measurements?.exact(this.steps, step);
    if (known) this.passesLeft--;
    else {
      await this.allowRereading();
      const [measurement] = await runner.runAll(
        'measureStep',
        [{ pipeline: this.pipeline, step }],
        this.weightOfPass(),
      );
      known = { measurement };
    }
    const measured = { ...step, measurement: known.measurement };
    measurements?.keep(this.steps, measured);
    return measured;
  }

  /** Spills the result so far if it is slow or can be read only once, since the next step will read it again. */
  private async allowRereading(): Promise<void> {
    if (isSequential(this.pipeline) || slowSegmentFrames(this.pipeline)) await this.spillResult();
  }

  /** Spills the result so far if threads can share a slow step in it, since what comes next runs on one thread. */
  private async shareSlowWork(): Promise<void> {
    const segmentFrames = slowSegmentFrames(this.pipeline) ?? Infinity;
    if (this.needs.runner.threadCount > 1 && this.frameCount >= 2 * segmentFrames) await this.spillResult();
  }

  private async spillResult(): Promise<void> {
    // The spill is one more pass than was counted at the start.
    this.passesLeft++;
    const output = floatOutput(this, this.format);
    const spill = await spillToScratch(output, this.needs.scratchFolder, this.needs.runner, this.weightOfPass());
    await this.close();
    this.spill = spill;
    this.pipeline = { ...this.pipeline, spilled: spill.audio, steps: [] };
  }

  private weightOfPass(): number {
    const portion = this.remainingWeight / (this.passesLeft-- + (this.needs.finalPassWeight ?? 1));
    this.remainingWeight -= portion;
    return portion;
  }
}

/**
 * Checks a chain, makes its measurements in order, and spills to scratch where a step must read twice what an earlier
 * one can give only once. The sources of `input.audio` must stay open for as long as the pipeline is used.
 */
export async function planChain(input: ChainInput, chain: Chain, needs: PlannerNeeds): Promise<PlannedChain> {
  // Every effect is checked first, so that a mistake in the last is not found only after a long measurement.
  const requests = checkRequests(chain.effects ?? [], input.format.channelCount);
  const planner = new Planner(input, chain, needs, requests.filter(({ effect }) => effect.measure).length);
  try {
    for (const request of requests) await planner.add(request);
    await planner.finish();
    return planner;
  } catch (error) {
    await planner.close();
    throw error;
  }
}
