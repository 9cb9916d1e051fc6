import { tmpdir } from 'node:os';
import { basename, dirname } from 'node:path';
import { explain } from '../core/error';
import type { Task } from '../core/task';
import { findEffect } from '../effects/table';
import { checkRoom } from '../files/drive-space';
import { followLinks } from '../files/paths';
import { removeAbandoned, writeSafely } from '../files/safe-file';
import { leastBytesOf } from '../render/write/output';
import { planOutput, type Contents, type OutputOptions, type PlannedOutput } from '../render/write/plan-output';
import { inlineRunner } from '../render/runner';
import { notesOn, writeOutput } from '../render/write/write-output';
import { counted } from '../wav/error';
import { encodingLabel, isCompressed } from '../wav/format';
import type { OpenedFile } from './open-input';

/** What a write needs to know of its input. */
export type Input = Contents & Pick<OpenedFile, 'summary' | 'isLossy' | 'isAt' | 'close'>;

export interface SaveOptions extends OutputOptions {
  readonly overwrite: boolean;
  /** Where effects spill. The system's temporary folder, unless given. */
  readonly scratchFolder?: string;
  /** The caller has already cleared up after killed saves in the output's folder. */
  readonly isFolderSwept?: boolean;
  /** Runs just before the new file takes its name. It may throw to leave the old one. */
  beforeCommit?(): Promise<void>;
}

const sweptFolders = new WeakMap<Input, string>();

/** Clears up after killed saves, once for each folder: a split writes thousands of clips, and listing it is slow. */
async function sweepOnce(file: Input, folder: string): Promise<void> {
  if (sweptFolders.get(file) !== folder) await removeAbandoned(folder);
  sweptFolders.set(file, folder);
}

/** Cuts, processes and writes a file. The user is asked nothing: the notes say what was lost. */
export async function saveFile(
  file: Input,
  path: string,
  options: SaveOptions,
  task: Task,
  runner = inlineRunner(task),
): Promise<{ notes: string[] }> {
  const name = basename(path);
  let planned: PlannedOutput | undefined;
  try {
    const folder = dirname(await followLinks(path));
    if (!options.isFolderSwept) await sweepOnce(file, folder);
    const notes: string[] = [];
    const { output, report, chainNotes } = await writeSafely(path, {
      overwrite: options.overwrite,
      warn: (text) => notes.push(text),
      // Planning may measure for minutes, so it comes after the destination has proved writable and roomy enough.
      async write(fd) {
        const needs = { runner, scratchFolder: options.scratchFolder ?? tmpdir() };
        // The size is known beforehand unless an effect changes the length, which only one that takes every channel does.
        if (options.effects?.length && options.effects.every(({ effectId }) => findEffect(effectId).perChannel)) {
          const withoutEffects = await planOutput(file, name, { ...options, effects: [] }, needs);
          await checkRoom(folder, leastBytesOf(withoutEffects.output));
        }
        planned = await planOutput(file, name, options, needs);
        const { output, remainingWeight, notes: chainNotes } = planned;
        await checkRoom(folder, leastBytesOf(output));
        return { output, chainNotes, report: await writeOutput(output, fd, runner, remainingWeight) };
      },
      async beforeCommit() {
        task.progress(1);
        await options.beforeCommit?.();
        // Windows cannot replace a file that is open.
        if (await file.isAt(path)) await file.close();
      },
    });
    notes.push(...chainNotes, ...notesOn(output, report));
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
  } finally {
    await planned?.close();
  }
}
