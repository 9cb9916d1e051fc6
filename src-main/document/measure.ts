import { clipLevels, type ClipLevels } from '../analysis/clipping';
import { mergeStats } from '../analysis/statistics';
import type { StatsView } from '../api/document-views';
import type { Task } from '../core/task';
import { nearestEncoding, type WavFormat } from '../wav/format';
import type { Contents } from './output';
import { inlineRunner, shareCountFor, type Runner } from './runner';
import { snapshotOf, type Snapshot } from './snapshot';

export function clipLevelsOf(format: WavFormat): ClipLevels {
  return clipLevels(nearestEncoding(format), format.codec === 'integer' ? format.validBits : undefined);
}

export async function measure(audio: Snapshot, format: WavFormat, runner: Runner): Promise<StatsView> {
  const options = { channelMask: format.channelMask ?? 0, clipLevels: clipLevelsOf(format) };
  const count = shareCountFor(audio, runner);
  const edge = (index: number): number => Math.round(audio.frameCount * (index / count));
  const shares = Array.from({ length: count }, (_, index) => ({
    audio,
    range: { start: edge(index), end: edge(index + 1) },
    options,
  }));
  return mergeStats(audio, await runner.runAll('measureShare', shares));
}

export function measureFile({ state, sources }: Contents, task: Task, runner = inlineRunner(task)): Promise<StatsView> {
  return measure(snapshotOf(state.pieces, state.format, sources), state.format, runner);
}
