import { basename } from 'node:path';
import type { ExportFormat } from '../../api/document-views';
import type { FrameRange } from '../../api/frame-range';
import { safeFileName } from '../../core/file-name';
import { selectionOrWhole, wholeOf } from '../../document/edits';
import type { DocumentState } from '../../document/state';
import { identityAt } from '../../files/file-stamp';
import { usersOf } from '../../files/file-users';
import { exportNeeds } from '../../formats/export-needs';
import { layoutAfterOptions } from '../../render/chain-options';
import type { OutputOptions } from '../../render/write/plan-output';
import { counted } from '../../wav/error';
import { channelNames } from '../../wav/speakers';
import { besideDocument, chooseDestination, stemOf, WAV_FILTER } from '../file-dialogs';
import type { FileFilter, WorkspaceHost } from '../host';
import type { OpenDocument } from '../open-document';
import type { Destination } from '../replace-file';
import { clippingQuestion, confirmPcm } from '../save-questions';
import type { Services } from '../services';
import type { SourceRegistry } from '../sources/source-registry';

export type ExportNeeds = Pick<
  Services,
  'checkDisk' | 'documents' | 'host' | 'jobs' | 'notices' | 'replacer' | 'sources' | 'writer'
>;

const FILTERS: Record<ExportFormat, FileFilter> = {
  wav: WAV_FILTER,
  flac: { name: 'FLAC', extensions: ['flac'] },
  mp3: { name: 'MP3', extensions: ['mp3'] },
  opus: { name: 'Ogg Opus', extensions: ['opus', 'ogg'] },
};

const LISTED_NOTES = 8;

export type FileOptions = Omit<OutputOptions, 'dither' | 'range'> & { readonly format: ExportFormat };

export interface ExportedFile extends Destination {
  readonly range: FrameRange;
  /** All, unless given. */
  readonly channels?: readonly number[];
}

/** Raises any error or question about the format before the user is asked for a place. */
export async function checkExportable(
  host: WorkspaceHost,
  document: OpenDocument,
  format: ExportFormat,
  {
    isWhole,
    isMono = false,
    ...conversion
  }: { isWhole: boolean; isMono?: boolean } & Pick<OutputOptions, 'sampleRate' | 'channels'>,
): Promise<void> {
  if (format === 'wav') await confirmPcm(host, document, { isWhole });
  else
    exportNeeds(format, {
      ...layoutAfterOptions(document.state.format, conversion),
      ...(isMono && { channelCount: 1 }),
    });
}

/** Whether the file at `path` is the document's own, or one that its audio is read from. */
export async function isSourceOf(sources: SourceRegistry, document: OpenDocument, path: string): Promise<boolean> {
  const identity = await identityAt(path);
  if (identity === null) return false;
  if (document.file && identity === (await identityAt(document.file.path))) return true;
  const users = await usersOf(path);
  const read = document.sourceIdsOf(document.state);
  return sources.list().some((source) => read.has(source.id) && users.includes(source));
}

/** Resolves to whether the user chose Replace, and not one of `others`. */
export async function askToReplaceSource(
  host: WorkspaceHost,
  path: string,
  others: readonly string[],
): Promise<boolean> {
  const answer = await host.ask({
    message: `"${basename(path)}" is the file that you are exporting from. Replace it?`,
    detail: 'It would then hold only what is exported to it, and the rest of its audio would be gone from the disk.',
    answers: [...others, 'Replace'],
  });
  return answer === others.length;
}

/** Writes ranges of one state to files, as one job. The document is not locked, since a state never changes. */
export async function exportFiles(
  needs: ExportNeeds,
  { document, state }: { document: OpenDocument; state: DocumentState },
  files: readonly ExportedFile[],
  options: FileOptions,
): Promise<void> {
  const what = files.length === 1 ? `"${basename(files[0].path)}"` : counted(files.length, 'file');
  const totalFrames = files.reduce((sum, { range }) => sum + range.end - range.start, 1);
  const retainedIds = needs.sources.withUntouchedSources(document.sourceIdsOf(state));
  const notes = new Set<string>();
  let [doneCount, mayClip] = [0, false];
  needs.sources.retain(retainedIds);
  try {
    await needs.jobs.run({ label: `Exporting ${what}`, documentId: document.id, mustFinish: true }, async (job) => {
      for (const { range, channels = options.channels, ...destination } of files) {
        const weight = (range.end - range.start) / totalFrames;
        const written = await needs.replacer.write(destination, job, async (file) => {
          const result = await needs.writer.write(
            file,
            { document, state, options: { ...options, range, channels }, weight },
            job,
          );
          if (result.clippedSamples > 0 && !mayClip) {
            await needs.host.ask(clippingQuestion(result.clippedSamples, file.name, ['Export and Clip']));
            mayClip = true;
          }
          return result;
        });
        for (const note of written.notes) notes.add(note);
        doneCount++;
      }
    });
    const listed = [...notes].slice(0, LISTED_NOTES);
    if (notes.size > LISTED_NOTES)
      listed.push(`There were ${counted(notes.size - LISTED_NOTES, 'more note')} of that kind.`);
    needs.notices.show('info', [`Exported ${what}.`, ...listed].join(' '));
  } catch (error) {
    if (doneCount > 0) needs.notices.show('warning', `Exported only the first ${doneCount} of ${what}.`);
    throw error;
  } finally {
    needs.sources.release(retainedIds);
    await needs.checkDisk();
  }
}

/** Exports the selection, or the whole document if nothing is selected. */
export async function exportAudio(
  needs: ExportNeeds,
  id: string,
  selection: FrameRange,
  options: FileOptions,
): Promise<void> {
  const document = await needs.documents.checked(id);
  const { state } = document;
  const range = selectionOrWhole(selection, state);
  const isWhole = range.end - range.start === wholeOf(state).end;
  const picked = typeof options.channels === 'object' ? options.channels : [];
  const tracks = picked.map((channel) => `-${channelNames(state.format, state.metadata.tracks)[channel]}`).join('');
  const { format } = options;
  await checkExportable(needs.host, document, format, { isWhole, ...options });
  const isCopy = format === 'wav' || (!!options.effects && document.name.toLowerCase().endsWith(`.${format}`));
  const name = safeFileName(stemOf(document) + tracks, format, !isWhole ? '-clip' : isCopy && !tracks ? '-copy' : '');
  const title = isWhole ? 'Export' : 'Save Selection';
  const destination = await chooseDestination(needs.host, title, besideDocument(document, name), FILTERS[format]);
  if (await isSourceOf(needs.sources, document, destination.path))
    await askToReplaceSource(needs.host, destination.path, []);
  await exportFiles(needs, { document, state }, [{ ...destination, range }], options);
  if (format === 'wav') needs.host.noteRecent(destination.path);
}
