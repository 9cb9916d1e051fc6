import { lstatSync } from 'node:fs';
import type { ExportFormat } from '../api/document-views';
import type { ChainOutput } from '../api/effect-chain';
import type { FrameRange } from '../api/frame-range';
import { formatTime } from '../api/time/time';
import type { OpenedFile } from '../conversion/open-input';
import { explain, RiffleError } from '../core/error';
import { suggestion } from '../core/suggestion';
import { readCoverFile } from '../formats/cover-file';
import { MP3_SAMPLE_RATES, OPUS_SAMPLE_RATE } from '../formats/export-needs';
import { extensionOf, WRITTEN_FORMATS } from '../formats/extensions';
import { suggestedOptions } from '../render/chain-options';
import type { OutputOptions } from '../render/write/plan-output';
import { counted } from '../wav/error';
import { LIMITS } from '../wav/limits';
import { NO_METADATA } from '../wav/metadata/model';
import { FIELD_NAMES, fieldNamed } from '../wav/metadata/named-fields';
import { timeInFrames } from './option-kinds';
import { readProcessing, type Processing } from './processing';
import type { OptionsOf } from './syntax';
import { usageError } from './usage-error';

/** The flags of any command that writes audio. */
type Options = Omit<OptionsOf<'convert'>, 'markers'>;

/** `.rf64` and `.w64` name a container, and are accepted only for an input that is already in that container. */
const CONTAINERS = new Map([
  ['rf64', ['RF64', 'BW64']],
  ['w64', ['Wave64']],
]);

/** The format that a name asks for. With `input`, it also checks that the container can be had. */
export function formatOfName(output: string, input?: OpenedFile): ExportFormat {
  const extension = extensionOf(output);
  const [format, containers] = [WRITTEN_FORMATS.get(extension), CONTAINERS.get(extension)];
  if (format) return format;
  if (containers && (!input || containers.includes(input.summary.container))) return 'wav';
  throw usageError(`Riffle picks the format from the name, so end "${output}" in .wav, .flac, .mp3 or .opus.`);
}

function checkFormatOptions(format: ExportFormat, { encoding, rate, bitrate }: Options): void {
  if (format === 'flac' && encoding && encoding !== 's16' && encoding !== 's24') {
    throw usageError(`FLAC is written as s16 or s24, not ${encoding}. Choose one of those, or write a WAV.`);
  }
  if (format !== 'mp3' && format !== 'opus') {
    if (bitrate === undefined) return;
    throw usageError(`--bitrate is for MP3 and Opus. ${format.toUpperCase()} loses nothing, so it has none to choose.`);
  }
  const [name, rates]: [string, readonly number[]] =
    format === 'mp3' ? ['MP3', MP3_SAMPLE_RATES] : ['Opus', [OPUS_SAMPLE_RATE]];
  if (encoding) throw usageError(`--encoding is for WAV and FLAC. For ${name}, use --bitrate.`);
  if (rate && !rates.includes(rate))
    throw usageError(`${name} cannot hold ${rate} Hz. Leave --rate out, or use ${rates.join(', ')}.`);
}

/** The flags, and for what they leave open, the chain's suggestions. */
function conversionOf(
  format: ExportFormat,
  options: Options,
  suggested: ChainOutput,
): ReturnType<typeof suggestedOptions> {
  const { sampleRate, channels, bitrateKbps } = suggestedOptions(suggested, format);
  return {
    sampleRate: options.rate ?? sampleRate,
    channels: options.channels ?? channels,
    bitrateKbps: options.bitrate ?? bitrateKbps,
  };
}

/** Carries out `--tag` and `--cover`. Whatever can be checked without the audio is checked at once. */
async function retagging({ tag = [], cover, plain }: Options): Promise<OutputOptions['retag']> {
  if (plain && (tag.length > 0 || cover))
    throw usageError(`--plain writes no metadata, so it cannot go with --${cover ? 'cover' : 'tag'}.`);
  const edits = tag.map(({ name, text }) => {
    const field = fieldNamed(name);
    if (field) return { field, text };
    throw usageError(
      `--tag has no field "${name}".${suggestion(name, FIELD_NAMES)} Its fields are ${FIELD_NAMES.join(', ')}.`,
    );
  });
  const setFields: NonNullable<OutputOptions['retag']> = (metadata, channelCount) => {
    try {
      return edits.reduce((edited, { field, text }) => field.set(edited, text, channelCount), metadata);
    } catch (error) {
      throw error instanceof RiffleError ? usageError(`--tag: ${error.message}`) : error;
    }
  };
  setFields(NO_METADATA, LIMITS.channels);
  const picture = cover === undefined ? {} : { cover: cover === 'none' ? null : await readCoverFile(cover) };
  return (metadata, channelCount) => ({ ...setFields(metadata, channelCount), ...picture });
}

/** Turns flags into the options of a write. `processing` saves reading the chain again. */
export async function outputOptions(
  format: ExportFormat,
  options: Options,
  processing?: Processing,
): Promise<OutputOptions & { overwrite: boolean }> {
  checkFormatOptions(format, options);
  const { effects, suggested } = processing ?? (await readProcessing(options));
  return {
    format,
    ...conversionOf(format, options, suggested),
    statedRate: options['stated-rate'],
    encoding: options.encoding,
    effects,
    retag: await retagging(options),
    chapters: !options['no-chapters'],
    plain: options.plain,
    dither: !options['no-dither'],
    overwrite: options.force ?? false,
  };
}

export function checkChannels({ channels }: Options, path: string, { audio: { channelCount } }: OpenedFile): void {
  const missing = typeof channels === 'object' ? channels.find((channel) => channel >= channelCount) : undefined;
  if (missing !== undefined)
    throw usageError(
      `--channels asks for channel ${missing + 1}, and "${path}" has ${counted(channelCount, 'channel')}.`,
    );
}

/** The frames from `--start` to `--end`, if either is given. */
export function rangeOf(
  { audio: { sampleRate, frameCount } }: OpenedFile,
  options: Options,
): { range?: FrameRange; notes: string[] } {
  if (options.start === undefined && options.end === undefined) return { notes: [] };
  const start = timeInFrames(options.start ?? '0', '--start', sampleRate);
  const end = options.end === undefined ? frameCount : timeInFrames(options.end, '--end', sampleRate);
  const ending = `the audio ends at ${formatTime(frameCount, sampleRate, 'clock')} (${frameCount}s)`;
  if (start >= frameCount) throw usageError(`Nothing is left from ${options.start ?? 0} on: ${ending}.`);
  if (end <= start) throw usageError(`--end ${options.end} must come after --start ${options.start ?? 0}.`);
  const notes = end > frameCount ? [`--end ${options.end} is past the end: ${ending}.`] : [];
  return { range: { start, end: Math.min(end, frameCount) }, notes };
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
