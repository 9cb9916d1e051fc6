import { basename, dirname, join, parse } from 'node:path';
import { openingState } from '../../conversion/wav-file';
import { explain, RiffleError } from '../../core/error';
import { safeFileName } from '../../core/file-name';
import { channelLayoutOf } from '../../document/converted-format';
import { FORMAT_TRAITS, formatMismatch, type FormatTrait, type NamedState } from '../../document/join';
import { frameCountOf } from '../../document/pieces';
import { checkRoom } from '../../files/drive-space';
import { identityAt } from '../../files/file-stamp';
import { isWide } from '../../render/write/frame-bytes';
import { withJoined, type JoinOptions } from '../../render/write/join';
import { jobRunner } from '../../render/pool-runner';
import { counted } from '../../wav/error';
import { encodingLabel, nearestEncoding, newFormat, type WavFormat } from '../../wav/format';
import type { Job } from '../../workers/jobs';
import { AUDIO_FILTERS, chooseDestination, WAV_FILTER } from '../file-dialogs';
import type { Destination } from '../replace-file';
import { clippingQuestion } from '../save-questions';
import type { Services } from '../services';
import type { LoadedFile } from '../sources/source-loader';

type Needs = Pick<
  Services,
  'host' | 'jobs' | 'loader' | 'notices' | 'pools' | 'replacer' | 'sources' | 'unsavedFolder' | 'writer'
>;
type Part = NamedState & { readonly loaded: LoadedFile };
type Conversion = Pick<JoinOptions, 'sampleRate' | 'channels' | 'encoding'>;

/** Dialogs give files in no dependable order, so they go by name, with "part 2" before "part 10". */
const BY_NAME = new Intl.Collator('en', { numeric: true });

/** An encoding that holds the samples of every part. */
function commonEncoding(formats: readonly WavFormat[]): NonNullable<Conversion['encoding']> {
  const bits = Math.max(16, ...formats.map(({ validBits }) => validBits));
  if (!formats.some(({ codec }) => codec === 'float'))
    return nearestEncoding({ ...formats[0], codec: 'integer', validBits: bits });
  return formats.some(isWide) ? 'f64' : 'f32';
}

/** Asks before it converts parts that differ. They get the highest rate, depth and number of channels among them. */
async function askAboutFormats({ host }: Needs, parts: readonly Part[], asChannels: boolean): Promise<Conversion> {
  const traits = (Object.keys(FORMAT_TRAITS) as FormatTrait[]).filter((trait) => !asChannels || trait !== 'channels');
  const mismatch = formatMismatch(parts, traits);
  if (!mismatch) return {};
  const formats = parts.map(({ state }) => state.format);
  const widest = formats.reduce((most, format) => (format.channelCount > most.channelCount ? format : most));
  const sampleRate = Math.max(...formats.map((format) => format.sampleRate));
  const encoding = commonEncoding(formats);
  const target = {
    rate: `${sampleRate} Hz`,
    channels: counted(widest.channelCount, 'channel'),
    encoding: encodingLabel(newFormat(encoding, sampleRate, 1)),
  };
  await host.ask({
    message: 'These files are in different formats. Convert them?',
    detail: `${mismatch.text} The joined file would have ${mismatch.traits.map((trait) => target[trait]).join(', ')}. The files themselves do not change.`,
    answers: ['Convert and Join'],
  });
  return {
    sampleRate,
    channels: asChannels ? undefined : channelLayoutOf(widest),
    encoding: mismatch.traits.includes('encoding') ? encoding : undefined,
  };
}

async function askForDestination({ host }: Needs, parts: readonly Part[]): Promise<Destination> {
  const first = parts[0].loaded.file.path;
  const suggestion = join(dirname(first), safeFileName(parse(first).name, 'wav', '-joined'));
  const destination = await chooseDestination(host, 'Save Joined File', suggestion, WAV_FILTER);
  const identity = await identityAt(destination.path);
  if (!parts.some(({ loaded }) => loaded.file.stamp.identity === identity)) return destination;
  throw new RiffleError(
    'exists',
    `"${basename(destination.path)}" is one of the parts. Choose another name for the result.`,
  );
}

/** Gives what to tell the user about the new file. */
function write(
  needs: Needs,
  parts: readonly Part[],
  options: JoinOptions,
  destination: Destination,
  job: Job,
): Promise<string[]> {
  const { host, pools, replacer, sources, unsavedFolder, writer } = needs;
  const planning = { runner: jobRunner(pools.job, job, 1), scratchFolder: unsavedFolder.path };
  const ids = parts.map(({ loaded }) => loaded.source.id);
  return replacer.write(destination, job, (file) =>
    sources.lend(
      ids,
      (table) => {
        const files = parts.map(({ name, state }, index) => {
          const handle = table.get(ids[index]);
          return {
            name,
            state,
            sources: new Map(handle && [[ids[index], handle]]),
            original: handle ? { id: ids[index], handle } : null,
          };
        });
        return withJoined(files, options, planning, async ({ contents, notes, remainingWeight: weight }) => {
          await checkRoom(file.folder, frameCountOf(contents.state.pieces) * contents.state.format.blockBytes);
          const written = await writer.writeContents(
            file,
            contents,
            { options: { encoding: options.encoding }, weight },
            job,
          );
          if (written.clippedSamples > 0)
            await host.ask(clippingQuestion(written.clippedSamples, file.name, ['Join and Clip']));
          return [...notes, ...written.notes];
        });
      },
      { forSaving: true },
    ),
  );
}

/** Joins files that the user chooses into a new WAV, and gives its path. */
export async function joinFiles(needs: Needs, asChannels: boolean): Promise<string> {
  const { host, jobs, loader, notices, sources } = needs;
  const title = asChannels ? 'Join Files as Channels' : 'Join Files';
  const paths = (await host.chooseFiles({ title, filters: AUDIO_FILTERS, multiple: true })).sort(BY_NAME.compare);
  if (paths.length < 2)
    throw new RiffleError('too-few-files', 'Choose two files or more. They are joined in the order of their names.');
  const parts: Part[] = [];
  try {
    for (const path of paths) {
      const name = basename(path);
      const loaded = await loader.load(path).catch((error) => Promise.reject(explain(error, `open "${name}"`)));
      parts.push({ name, loaded, state: openingState(loaded.source.id, loaded.wav, loaded.format) });
      for (const warning of loaded.file.summary.warnings) notices.show('warning', `"${name}": ${warning}`);
    }
    const options = {
      ...(await askAboutFormats(needs, parts, asChannels)),
      asChannels,
      dither: host.preferences().dither,
    };
    const destination = await askForDestination(needs, parts);
    const label = `Joining ${counted(parts.length, 'file')}`;
    const notes = await jobs.run({ label, documentId: null, mustFinish: true }, (job) =>
      write(needs, parts, options, destination, job),
    );
    const order = `Joined ${counted(parts.length, 'file')} in the order of their names, from "${parts[0].name}" to "${parts.at(-1)?.name}".`;
    notices.show(notes.length > 0 ? 'warning' : 'info', [order, ...notes].join(' '));
    return destination.path;
  } finally {
    sources.release(parts.map(({ loaded }) => loaded.source.id));
  }
}
