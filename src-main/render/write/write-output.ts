import { isPassThrough, isSequential, slowSegmentFrames } from '../chain';
import type { Output } from './output';
import { shareCountFor, type Runner } from '../runner';
import type { WriteReport } from './write-share';

/** Fills an empty file. `weight` is this write's fraction of the job's progress. */
export async function writeOutput(output: Output, fd: number, runner: Runner, weight = 1): Promise<WriteReport> {
  const count = isWorthSharing(output) ? shareCountOf(output, runner) : 1;
  const { workerPath } = runner;
  const shares = Array.from({ length: count }, (_, index) => ({ output, fd, index, count, workerPath }));
  const reports = await runner.runAll('writeShare', shares, weight);
  return { ...reports[0], clippedSamples: reports.reduce((sum, report) => sum + report.clippedSamples, 0) };
}

function shareCountOf({ pipeline, frameCount }: Output, runner: Runner): number {
  const segmentFrames = slowSegmentFrames(pipeline);
  if (!segmentFrames) return shareCountFor(pipeline.audio, runner);
  return Math.max(1, Math.min(runner.threadCount, Math.floor(frameCount / segmentFrames)));
}

/** Threads can share a WAV whose audio can be read anywhere. A plain copy gains nothing, since the drive sets its pace. */
function isWorthSharing({ pipeline, compressed }: Output): boolean {
  const isComputed = !isPassThrough(pipeline) || pipeline.audio.runs.gains.length > 0;
  return isComputed && !compressed && !isSequential(pipeline);
}

/** What the user should know about a file that has been written, other than clipping. */
export function notesOn({ fileName, original }: Output, { container, notes }: WriteReport): string[] {
  if (container !== 'RF64' || original?.layout.container === 'RF64') return [...notes];
  return [...notes, `"${fileName}" passes 4 GiB, so it was saved as RF64, which some older programs cannot open.`];
}
