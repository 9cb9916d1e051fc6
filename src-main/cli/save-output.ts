import { basename, dirname } from 'node:path';
import { explain } from '../core/error';
import type { Task } from '../core/task';
import { counted } from '../wav/error';
import { encodingLabel, isCompressed } from '../wav/format';
import type { OpenedFile } from './open-input';
import { describeOutput, type Output, type OutputOptions } from '../render/output';
import { inlineRunner, shareCountFor, type Runner } from '../render/runner';
import { followLinks, removeAbandoned, writeSafely } from '../files/safe-file';
import { SnapshotReader } from '../render/snapshot';
import { canSplit } from '../render/chain';
import type { WriteReport } from '../render/write-share';

/** The size of a WAV file's audio. That of other formats cannot be known beforehand. */
export function leastBytesOf({ compressed, format, frameCount }: Output): number {
  return compressed ? 0 : Math.floor(frameCount / format.framesPerBlock) * format.blockBytes;
}

/** Fills an empty file. Copying is bound by the drive, so only processing is shared between threads. */
export async function writeOutput(output: Output, fd: number, runner: Runner): Promise<WriteReport> {
  const splits = output.steps && !output.compressed && canSplit(output.steps, new SnapshotReader(output.audio));
  const count = splits ? shareCountFor(output.audio, runner) : 1;
  const shares = Array.from({ length: count }, (_, index) => ({ output, fd, index, count }));
  const reports = await runner.runAll('writeShare', shares);
  return { ...reports[0], clippedSamples: reports.reduce((sum, report) => sum + report.clippedSamples, 0) };
}

/** What the user should know about a file that has been written, other than clipping. */
export function notesOn({ fileName, original }: Output, { container, notes }: WriteReport): string[] {
  if (container !== 'RF64' || original?.layout.container === 'RF64') return [...notes];
  return [...notes, `"${fileName}" passes 4 GiB, so it was saved as RF64, which some older programs cannot open.`];
}

const sweptFolders = new WeakMap<OpenedFile, string>();

/** A split saves thousands of clips into one folder, and listing it for each would take longer than writing them. */
async function sweepOnce(file: OpenedFile, folder: string): Promise<void> {
  if (sweptFolders.get(file) !== folder) await removeAbandoned(folder);
  sweptFolders.set(file, folder);
}

/** Cuts, processes and writes in one pass, with no scratch file. Nothing is asked: the notes say what was lost. */
export async function saveFile(
  file: OpenedFile,
  path: string,
  options: OutputOptions & { readonly overwrite: boolean },
  task: Task,
  runner = inlineRunner(task),
): Promise<{ notes: string[] }> {
  const name = basename(path);
  try {
    const output = describeOutput(file, name, options);
    await sweepOnce(file, dirname(await followLinks(path)));
    const report = await writeSafely(path, {
      overwrite: options.overwrite,
      byteCount: leastBytesOf(output),
      write: (fd) => writeOutput(output, fd, runner),
      async commit(rename) {
        // Windows cannot replace a file that is open.
        if (await file.isAt(path)) await file.close();
        await rename();
      },
    });
    const notes = notesOn(output, report);
    if (report.clippedSamples > 0) {
      notes.push(`${counted(report.clippedSamples, 'sample')} clipped. Lower the level, or write a float WAV.`);
    }
    if (file.isLossy && !output.compressed && !isCompressed(output.format) && !options.encoding) {
      notes.push(
        `Riffle cannot write ${file.summary.encodingLabel} in a WAV, so it is ${encodingLabel(output.format)}.`,
      );
    }
    return { notes };
  } catch (error) {
    throw explain(error, `write "${name}"`);
  }
}
