import { tmpdir } from 'node:os';
import { isSameFile } from '../../conversion/keep-original';
import type { OpenedFile } from '../../conversion/open-input';
import { saveFile } from '../../conversion/save-output';
import { RiffleError } from '../../core/error';
import { stage } from '../../core/task';
import { FORMAT_TRAITS, formatMismatch, type FormatTrait } from '../../document/join';
import { withJoined } from '../../render/write/join';
import { openInput, type Context } from '../command';
import { runnerFor } from '../runner';
import { inputOptions, openingNotes } from '../input-options';
import { checkChannels, formatOfName, outputOptions, refuseExisting } from '../output-options';
import type { Invocation, OptionsOf } from '../syntax';
import { usageError } from '../usage-error';

type Part = OpenedFile & { readonly name: string };

/** The fraction of the progress that opening the parts takes, which is long only where they must be decoded. */
const OPENING_WEIGHT = 0.25;

/** Each trait in which parts can differ has the name of the flag that converts it. */
function checkFormats(parts: readonly Part[], options: OptionsOf<'join'>, hasEncoding: boolean): void {
  const isFree = (trait: FormatTrait): boolean =>
    trait in options || (trait === 'channels' && !!options['as-channels']) || (trait === 'encoding' && !hasEncoding);
  const mismatch = formatMismatch(
    parts,
    (Object.keys(FORMAT_TRAITS) as FormatTrait[]).filter((trait) => !isFree(trait)),
  );
  if (!mismatch) return;
  const flags = mismatch.traits.map((trait) => `--${trait}`).join(' and ');
  throw new RiffleError('formats-differ', `${mismatch.text} To convert the parts to one format, add ${flags}.`);
}

export async function join(
  { operands: [output, ...inputs], options }: Invocation<'join'>,
  context: Context,
): Promise<void> {
  if (inputs.length < 2) throw usageError('Joining takes two files or more. The form is "riffle join OUT IN...".');
  const settings = await outputOptions(formatOfName(output), options);
  for (const input of inputs) {
    if (await isSameFile(input, output))
      throw new RiffleError('exists', `"${output}" is one of the parts. Choose another name for the result.`);
  }
  if (!options.force) refuseExisting(output);

  const parts: Part[] = [];
  try {
    for (const [index, name] of inputs.entries()) {
      const task = stage(
        context.task,
        (OPENING_WEIGHT * index) / inputs.length,
        (OPENING_WEIGHT * (index + 1)) / inputs.length,
      );
      parts.push({
        ...(await openInput(name, { ...inputOptions(options), task, sourceId: index + 1 })),
        name,
      });
      checkChannels(options, name, parts[index]);
    }
    formatOfName(output, parts[0]);
    checkFormats(parts, options, settings.format === 'wav' || settings.format === 'flac');
    const task = stage(context.task, OPENING_WEIGHT, 1);
    const { sampleRate, channels, encoding, dither } = settings;
    const joining = { asChannels: options['as-channels'] ?? false, sampleRate, channels, encoding, dither };
    await withJoined(parts, joining, { runner: runnerFor(task), scratchFolder: tmpdir() }, async (joined) => {
      const writing = stage(task, 1 - joined.remainingWeight, 1);
      const file = { ...parts[0], ...joined.contents };
      const saved = await saveFile(file, output, { ...settings, channels: undefined }, writing, runnerFor(writing));
      const repairs = parts.flatMap((part) => openingNotes(part).map((text) => `${part.name}: ${text}`));
      [...repairs, ...joined.notes, ...saved.notes].forEach(context.note);
    });
  } finally {
    await Promise.all(parts.map((part) => part.close()));
  }
}
