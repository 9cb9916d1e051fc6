import { measureSpan, type SpanStats, type StatsOptions } from '../analysis/statistics';
import type { FrameRange } from '../api/frame-range';
import { stage, type Task } from '../core/task';
import { measureStep } from './open-pipeline';
import { readSnapshot, type Snapshot } from './snapshot';
import { writeShare, writeSideBySide } from './write/write-share';

/** Below this many samples, starting another thread costs more than it saves. */
const SAMPLES_PER_SHARE = 1 << 23;

/** The work that a `Runner` can do. A share is the part of some work that one thread takes. */
export const renderOperations = {
  writeShare,
  writeSideBySide,
  measureStep,
  measureShare: (
    input: { audio: Snapshot; range: FrameRange; options: StatsOptions },
    task: Task,
  ): Promise<SpanStats> => readSnapshot(input.audio, (audio) => measureSpan(audio, input.range, input.options, task)),
};

export type RenderOperations = typeof renderOperations;
export type WorkName = keyof RenderOperations;
export type WorkInput<Name extends WorkName> = Parameters<RenderOperations[Name]>[0];
export type WorkOutput<Name extends WorkName> = Awaited<ReturnType<RenderOperations[Name]>>;

/** Runs rendering work, on worker threads or on the calling one. */
export interface Runner {
  readonly threadCount: number;
  /** The script of a worker thread, if work may start threads of its own. */
  readonly workerPath?: string;
  /** Runs the shares side by side, and settles when all have stopped. `weight` is their fraction of the whole job. */
  runAll<Name extends WorkName>(
    name: Name,
    shares: readonly WorkInput<Name>[],
    weight?: number,
  ): Promise<WorkOutput<Name>[]>;
}

/** Gives a function that hands out consecutive stages of a task, each `weight` long. */
export function stagesOf(task: Task): (weight: number) => Task {
  let done = 0;
  return (weight) => stage(task, done, (done = Math.min(1, done + weight)));
}

/** Works on the calling thread. */
export function inlineRunner(task: Task): Runner {
  const nextStage = stagesOf(task);
  return {
    threadCount: 1,
    runAll<Name extends WorkName>(name: Name, shares: readonly WorkInput<Name>[], weight = 1) {
      const work = renderOperations[name] as (input: WorkInput<Name>, task: Task) => Promise<WorkOutput<Name>>;
      const part = nextStage(weight);
      return Promise.all(shares.map((share) => work(share, part)));
    },
  };
}

export function shareCountFor({ frameCount, channelCount }: Snapshot, { threadCount }: Runner): number {
  return Math.max(1, Math.min(threadCount, Math.floor((frameCount * channelCount) / SAMPLES_PER_SHARE)));
}
