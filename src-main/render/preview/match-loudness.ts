import { clipLevels } from '../../analysis/clipping';
import { measureStats } from '../../analysis/statistics';
import type { LoudnessMatch } from '../../api/calls/effect-calls';
import { concatenate, sliceReader, type AudioReader } from '../../core/audio';
import type { Task } from '../../core/task';
import { readSnapshot, type Snapshot } from '../snapshot';
import { LiveChain } from './live-chain';
import type { LivePlan } from './plan-preview';

/** A long selection is judged by this many excerpts, which together last `MOST_SECONDS`. */
const EXCERPTS = 5;
const MOST_SECONDS = 20;

/** Excerpts at the same fractions of any audio, so that those of a stretched copy hold the same sound. */
function excerptsOf(audio: AudioReader, fraction: number): AudioReader {
  if (fraction >= 1) return audio;
  const length = Math.floor((audio.frameCount * fraction) / EXCERPTS);
  const starts = Array.from({ length: EXCERPTS }, (_, index) =>
    Math.floor(((index + 0.5) * audio.frameCount) / EXCERPTS - length / 2),
  );
  return concatenate(starts.map((start) => sliceReader(audio, { start, end: start + length })));
}

/** The bypass is raised as far as its peaks allow. Beyond that, the effect is turned down to meet it. */
export function matchLoudness(
  { audio, plan }: { audio: Snapshot; plan: LivePlan },
  task: Task,
): Promise<LoudnessMatch> {
  return readSnapshot(audio, async (source) => {
    const chain = new LiveChain(source, plan.range);
    await chain.follow(plan);
    const fraction = (MOST_SECONDS * audio.sampleRate) / chain.dry.frameCount;
    const options = { channelMask: plan.channelMask, clipLevels: clipLevels('f32') };
    const [dry, wet] = [chain.dry, chain.wet].map((side) => measureStats(excerptsOf(side, fraction), options, task));
    // Very short or very quiet audio has no loudness, but still has a level.
    const figure = dry.integratedLufs !== null && wet.integratedLufs !== null ? 'integratedLufs' : 'rmsDb';
    const [dryDb, wetDb] = [dry[figure], wet[figure]];
    if (dryDb === null || wetDb === null) return { effectDb: 0, bypassDb: 0 };
    const bypassDb = Math.min(wetDb - dryDb, Math.max(0, -(dry.peakDb ?? 0)));
    return { effectDb: bypassDb - (wetDb - dryDb), bypassDb };
  });
}
