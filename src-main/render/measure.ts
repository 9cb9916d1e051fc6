import { clipLevels, type ClipLevels } from '../analysis/clipping';
import { mergeStats, type SpanStats } from '../analysis/statistics';
import type { StatsView } from '../api/document-views';
import type { Task } from '../core/task';
import { nearestEncoding, type WavFormat } from '../wav/format';
import type { Contents } from './write/plan-output';
import { inlineRunner, shareCountFor, type Runner } from './runner';
import { snapshotOf, type Snapshot } from './snapshot';

export function clipLevelsOf(format: WavFormat): ClipLevels {
  return clipLevels(nearestEncoding(format), format.codec === 'integer' ? format.validBits : undefined);
}

/** Measures the levels and loudness of some audio, one span on each thread. `mergeStats` combines the spans. */
export function measureSpans(audio: Snapshot, format: WavFormat, runner: Runner): Promise<SpanStats[]> {
  const options = { channelMask: format.channelMask ?? 0, clipLevels: clipLevelsOf(format) };
  const count = shareCountFor(audio, runner);
  const edge = (index: number): number => Math.round(audio.frameCount * (index / count));
  const shares = Array.from({ length: count }, (_, index) => ({
    audio,
    range: { start: edge(index), end: edge(index + 1) },
    options,
  }));
  return runner.runAll('measureShare', shares);
}

export async function measureFile(
  { state, sources }: Contents,
  task: Task,
  runner = inlineRunner(task),
): Promise<StatsView> {
  const audio = snapshotOf(state.pieces, state.format, sources);
  return mergeStats(audio, await measureSpans(audio, state.format, runner));
}
