import { lstatSync } from 'node:fs';
import type { ExportFormat } from '../api/document-views';
import { explain, RiffleError } from '../core/error';
import type { OutputOptions } from '../render/plan-output';
import type { OptionsOf } from './syntax';
import { usageError } from './usage-error';

/** Turns the flags that `convert` and `split` both have into the options of a write. */
export function outputOptions(
  format: ExportFormat,
  options: OptionsOf<'convert' | 'split'>,
): OutputOptions & { overwrite: boolean } {
  if (options.bitrate !== undefined && format !== 'mp3' && format !== 'opus') {
    throw usageError(`--bitrate is for MP3 and Opus. ${format.toUpperCase()} loses nothing, so it has none to choose.`);
  }
  return {
    format,
    bitrateKbps: options.bitrate,
    plain: options.plain,
    dither: !options['no-dither'],
    overwrite: options.force ?? false,
  };
}

/** Throws if `path` exists, before any long work starts. The write checks again, for a file that appears meanwhile. */
export function refuseExisting(path: string): void {
  try {
    if (!lstatSync(path, { throwIfNoEntry: false })) return;
  } catch (error) {
    throw explain(error, `write "${path}"`);
  }
  throw new RiffleError('exists', `"${path}" already exists. Add --force to replace it.`);
}
