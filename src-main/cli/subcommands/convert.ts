import { basename } from 'node:path';
import { keepingOriginal } from '../../conversion/keep-original';
import { saveFile } from '../../conversion/save-output';
import { readWav } from '../../conversion/wav-file';
import { explain } from '../../core/error';
import type { Task } from '../../core/task';
import { closeDescriptor, openDescriptor } from '../../files/descriptors';
import { writeSafely } from '../../files/safe-file';
import { detectCompressed } from '../../formats/detect';
import type { OutputOptions } from '../../render/write/plan-output';
import { fileSink, fileSource } from '../../wav/bytes';
import { copyWav } from '../../wav/writer';
import { withInput, type Context } from '../command';
import { runnerFor } from '../runner';
import { inputOptions } from '../input-options';
import { formatOfName, outputOptions, refuseExisting } from '../output-options';
import { prepareInput } from '../prepare-input';
import type { Invocation } from '../syntax';

/** The flags that leave a WAV's audio as it is. */
const COPYING_FLAGS = ['force', 'tag', 'cover'];

export async function convert(
  { operands: [input, output], options }: Invocation<'convert'>,
  { task, note }: Context,
): Promise<void> {
  const settings = await outputOptions(formatOfName(output), options);
  if (!options.force) refuseExisting(output);

  const onlyCopies = settings.format === 'wav' && Object.keys(options).every((name) => COPYING_FLAGS.includes(name));
  await keepingOriginal({ input, output }, note, async () => {
    if (onlyCopies && detectCompressed(input) === 'mp3-in-wav') {
      return (await copyUndecoded(input, output, settings, task)).forEach(note);
    }
    await withInput(input, inputOptions(options), task, async (opened, task) => {
      formatOfName(output, opened);
      const { file, range, notes } = await prepareInput(opened, input, options);
      const saved = await saveFile(file, output, { ...settings, range }, task, runnerFor(task));
      [...notes, ...saved.notes].forEach(note);
    });
  });
}

/** Opening a WAV that holds MP3 would decode it, and a copy must keep its bytes. Gives the warnings. */
async function copyUndecoded(
  input: string,
  output: string,
  { overwrite, retag }: OutputOptions & { readonly overwrite: boolean },
  task: Task,
): Promise<readonly string[]> {
  const fd = await openDescriptor(input);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= closeDescriptor(fd));
  try {
    const { layout, metadata, warnings } = readWav({ fd, name: basename(input) });
    const notes = [...warnings];
    await writeSafely(output, {
      overwrite,
      warn: (text) => notes.push(text),
      write: async (target) =>
        copyWav(
          fileSink(target),
          { source: fileSource(fd), layout },
          retag?.(metadata, layout.format.channelCount) ?? metadata,
          task,
        ),
      beforeCommit() {
        task.progress(1);
        // Windows cannot replace a file that is open.
        return close();
      },
    });
    return notes;
  } catch (error) {
    throw explain(error, `write "${basename(output)}"`);
  } finally {
    await close();
  }
}
