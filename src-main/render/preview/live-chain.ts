import { isDeepStrictEqual } from 'node:util';
import { amplitudeToDb } from '../../analysis/decibels';
import type { MeterReading } from '../../api/calls/effect-calls';
import { shapeOf, sliceReader, type AudioReader } from '../../core/audio';
import { blendEdges } from '../blend';
import { planOf, type EffectStep } from '../chain';
import { loadEffects, runStep, surroundingsOf, type Surroundings } from '../open-pipeline';
import type { LivePlan } from './plan-preview';
import { SlidingWindow } from './sliding-window';

interface Stage {
  readonly step: EffectStep | null;
  readonly input: AudioReader;
  readonly output: SlidingWindow;
}

/** A chain that is being listened to. It can be read anywhere, and spills nothing. */
export class LiveChain {
  /** The selection, without the effects and with them. */
  readonly dry: AudioReader;
  wet: AudioReader;
  readonly surroundings: Surroundings;
  private stages: Stage[] = [];

  /** `source` is the whole document. Whoever reads later may put a new reader of the same audio in its place. */
  constructor(
    public source: AudioReader,
    range: LivePlan['range'],
  ) {
    const current: AudioReader = { ...shapeOf(source), read: (...args) => this.source.read(...args) };
    this.dry = this.wet = sliceReader(current, range);
    this.surroundings = surroundingsOf(current, range);
  }

  /** Takes up a plan for the same range. The steps before the first that differs carry on as they were. */
  async follow({ steps, blendsEdges }: LivePlan): Promise<void> {
    await loadEffects(steps.filter((step) => step !== null));
    const firstChange = this.stages.findIndex(({ step }, index) => !isDeepStrictEqual(step, steps[index]));
    if (firstChange >= 0) this.stages.length = firstChange;
    for (const step of steps.slice(this.stages.length)) {
      const input = this.stages.at(-1)?.output ?? this.dry;
      const output = new SlidingWindow(step ? runStep(step, input, this.surroundings, true) : input);
      this.stages.push({ step, input, output });
    }
    const result = this.stages.at(-1)?.output ?? this.dry;
    this.wet = blendsEdges ? blendEdges(result, this.dry, this.surroundings) : result;
  }

  /** What a step did to some frames of the result that have just been read. Null if that cannot be told. */
  meter(stepIndex: number, startFrame: number, frameCount: number): MeterReading | null {
    const { step, input, output } = this.stages.at(stepIndex) ?? {};
    if (!step || !input || !output || input.frameCount !== output.frameCount) return null;
    // A later step may have changed the speed.
    const scale = output.frameCount / this.wet.frameCount;
    const [start, count] = [Math.floor(startFrame * scale), Math.floor(frameCount * scale)];
    if (count === 0 || !output.has(start, count)) return null;
    const [before, after] = [input, output].map((audio) => levelsOf(audio, start, count, step.setup.channels));
    const changeDb = amplitudeToDb(Math.sqrt(after.energy / before.energy)) ?? -Infinity;
    const reductionDb = before.energy > 0 ? Math.max(0, (planOf(step).makeUpDb ?? 0) - changeDb) : 0;
    return { inputDb: amplitudeToDb(before.peak), reductionDb };
  }
}

function levelsOf(
  audio: AudioReader,
  startFrame: number,
  frameCount: number,
  channels: readonly number[],
): { peak: number; energy: number } {
  const samples = new Float32Array(frameCount * audio.channelCount);
  audio.read(startFrame, frameCount, samples);
  let [peak, energy] = [0, 0];
  for (const channel of channels) {
    for (let at = channel; at < samples.length; at += audio.channelCount) {
      peak = Math.max(peak, Math.abs(samples[at]));
      energy += samples[at] ** 2;
    }
  }
  return { peak, energy };
}
