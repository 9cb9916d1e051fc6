import { readPadded } from '../analysis/blocks';
import type { FrameRange } from '../api/frame-range';
import { concatenate, inDoubles, shapeOf, sliceReader, type AudioReader } from '../core/audio';
import type { Task } from '../core/task';
import { crossfade } from '../effects/crossfade';
import type { EffectContext, EffectInput } from '../effects/effect';
import { mix } from '../effects/mix';
import { remix } from '../effects/remix';
import { resample } from '../effects/resample';
import { findEffect } from '../effects/table';
import { blendEdges } from './blend';
import { converts, joinsHalves, NO_CONTEXT, planOf, type Pipeline, type EffectStep } from './chain';
import { runEffect } from './run-effect';
import { readSnapshot, SnapshotReader } from './snapshot';

/** The frames on either side of a pipeline's range. They are never processed, so every step has the same ones. */
export interface Surroundings {
  readonly before: AudioReader;
  readonly after: AudioReader;
}

function joinHalves(audio: AudioReader, { mixChannels }: Pipeline): AudioReader {
  const half = audio.frameCount / 2;
  const [first, second] = [0, half].map((start) => sliceReader(audio, { start, end: start + half }));
  return mixChannels ? mix(first, second, mixChannels) : crossfade(first, second);
}

/** `frameCount` frames of `audio` from `startFrame`, with silence wherever that reaches outside it. */
function paddedSlice(audio: AudioReader, startFrame: number, frameCount: number): AudioReader {
  return {
    ...shapeOf(audio),
    frameCount,
    read: (start, count, target) =>
      readPadded(audio, startFrame + start, target.subarray(0, count * audio.channelCount)),
  };
}

function contextOf({ effectId, setup }: EffectStep): EffectContext {
  return findEffect(effectId).context?.(setup.settings, setup.sampleRate) ?? NO_CONTEXT;
}

export function surroundingsOf(source: AudioReader, range: FrameRange): Surroundings {
  return {
    before: sliceReader(source, { start: 0, end: range.start }),
    after: sliceReader(source, { start: range.end, end: source.frameCount }),
  };
}

function inputOf(step: EffectStep, audio: AudioReader, { before, after }: Surroundings): EffectInput {
  const { beforeFrames, afterFrames } = contextOf(step);
  const withContext = concatenate([
    paddedSlice(before, before.frameCount - beforeFrames, beforeFrames),
    audio,
    paddedSlice(after, 0, afterFrames),
  ]);
  return { ...step.setup, audio, withContext, isWhole: before.frameCount + after.frameCount === 0 };
}

/** The output of one step, whose input is `audio`. See `StreamOptions` for `isLive`. */
export function runStep(step: EffectStep, audio: AudioReader, surroundings: Surroundings, isLive = false): AudioReader {
  return runEffect(planOf(step), inputOf(step, audio, surroundings), { ...contextOf(step), isLive });
}

function open(pipeline: Pipeline, source: AudioReader): { audio: AudioReader; surroundings: Surroundings } {
  const { range, spilled, steps } = pipeline;
  const selected = sliceReader(source, range);
  const joined = joinsHalves(pipeline) ? joinHalves(selected, pipeline) : selected;
  let audio = spilled
    ? new SnapshotReader(spilled)
    : resample(pipeline.remix ? remix(joined, pipeline.remix) : joined, pipeline.sampleRate);
  // Only the range is converted, so after a conversion the effects have silence as their context.
  const nothing = sliceReader(audio, { start: 0, end: 0 });
  const surroundings = converts(pipeline) ? { before: nothing, after: nothing } : surroundingsOf(source, range);
  for (const step of steps) audio = runStep(step, audio, surroundings);
  return { audio, surroundings };
}

export async function loadEffects(steps: readonly EffectStep[]): Promise<void> {
  for (const { effectId } of steps) await findEffect(effectId).load?.();
}

/** A reader of the pipeline's result. `source` reads `pipeline.audio`. */
export async function openPipeline(pipeline: Pipeline, source: AudioReader): Promise<AudioReader> {
  await loadEffects(pipeline.steps);
  const { audio, surroundings } = open(pipeline, source);
  return pipeline.blendsEdges ? blendEdges(audio, sliceReader(source, pipeline.range), surroundings) : audio;
}

/** What `step` reads, if it follows the pipeline. */
export async function openStepInput(pipeline: Pipeline, step: EffectStep, source: AudioReader): Promise<EffectInput> {
  await loadEffects([...pipeline.steps, step]);
  const { audio, surroundings } = open(pipeline, source);
  // A measurement must not depend on where a chain rounds, since a later step such as Clean Speech magnifies that.
  return inputOf(step, pipeline.steps.length > 0 ? inDoubles(audio) : audio, surroundings);
}

/** Makes the measurement of `step`, which is to follow the pipeline. */
export function measureStep(
  { pipeline, step }: { pipeline: Pipeline; step: EffectStep },
  task: Task,
): Promise<unknown> {
  return readSnapshot(pipeline.audio, async (source) =>
    findEffect(step.effectId).measure?.(await openStepInput(pipeline, step, source), task),
  );
}
