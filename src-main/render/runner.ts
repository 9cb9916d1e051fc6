import { measureSpan, type SpanStats, type StatsOptions } from '../analysis/statistics';
import type { FrameRange } from '../api/frame-range';
import type { Task } from '../core/task';
import { readSnapshot, type Snapshot } from './snapshot';
import { writeShare } from './write-share';

/** Below this many samples, starting another thread costs more than it saves. */
const SAMPLES_PER_SHARE = 1 << 23;

/** The work that can be split between threads. */
export const sharedWork = {
  writeShare,
  measureShare: (
    input: { audio: Snapshot; range: FrameRange; options: StatsOptions },
    task: Task,
  ): Promise<SpanStats> => readSnapshot(input.audio, (audio) => measureSpan(audio, input.range, input.options, task)),
};

type Work = typeof sharedWork;
export type WorkName = keyof Work;
export type WorkInput<Name extends WorkName> = Parameters<Work[Name]>[0];
export type WorkOutput<Name extends WorkName> = Awaited<ReturnType<Work[Name]>>;

export interface Runner {
  readonly threadCount: number;
  /** Does the shares side by side, and settles only when all have stopped. */
  runAll<Name extends WorkName>(name: Name, shares: readonly WorkInput<Name>[]): Promise<WorkOutput<Name>[]>;
}

/** Works on the calling thread. */
export function inlineRunner(task: Task): Runner {
  return {
    threadCount: 1,
    runAll<Name extends WorkName>(name: Name, shares: readonly WorkInput<Name>[]) {
      const work = sharedWork[name] as (input: WorkInput<Name>, task: Task) => Promise<WorkOutput<Name>>;
      return Promise.all(shares.map((share) => work(share, task)));
    },
  };
}

export function shareCountFor({ frameCount, channelCount }: Snapshot, { threadCount }: Runner): number {
  return Math.max(1, Math.min(threadCount, Math.floor((frameCount * channelCount) / SAMPLES_PER_SHARE)));
}
