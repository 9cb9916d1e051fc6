import { basename, resolve } from 'node:path';
import type { RawFormat } from '../../api/raw-format';
import { errorCode, errorMessage, explain, RiffleError } from '../../core/error';
import { AT_START } from '../../document/edits';
import { addMarkers } from '../../document/marker-edits';
import { followLinks } from '../../files/paths';
import type { TakeRemains } from '../../recording/disk/take-writer';
import { AUDIO_FILTERS } from '../file-dialogs';
import { documentOf } from '../new-document';
import type { Services } from '../services';
import type { LoadedFile } from '../sources/source-loader';
import { openWhileDecoding } from './open-while-decoding';

type Needs = Pick<
  Services,
  | 'checkDisk'
  | 'comparer'
  | 'documents'
  | 'host'
  | 'jobs'
  | 'loader'
  | 'notices'
  | 'peaks'
  | 'pools'
  | 'shutdown'
  | 'sources'
>;

export interface OpenOptions {
  /** A file with no header opens even if it does not look like audio. */
  readonly mayBeRaw?: boolean;
  /** The file has no header, and is read in this format. */
  readonly raw?: RawFormat;
  /** Its tab does not come to the front, nor does it become the most recent file. */
  readonly inBackground?: boolean;
}

interface Opened {
  readonly id: string;
  /** Its tab came to the front while the file was still being decoded. */
  readonly wasShown?: boolean;
}

/** Resolves to the document's id. */
export type Opener = (path: string, options?: OpenOptions) => Promise<string>;

/** A file with no usable header is read as raw audio, in a guessed format that the user can then correct. */
async function loadAnyhow({ loader, pools }: Needs, path: string, { mayBeRaw, raw }: OpenOptions): Promise<LoadedFile> {
  try {
    return await loader.load(path, undefined, { raw });
  } catch (error) {
    if (errorCode(error) !== 'no-header') throw error;
    const { format, looksLikeAudio } = await pools.job.run('guessRawFormat', path);
    if (looksLikeAudio || mayBeRaw) return loader.load(path, undefined, { raw: format });
    throw new RiffleError(
      'no-header',
      `${errorMessage(error)} If it is audio all the same, choose File > Open Raw Audio.`,
    );
  }
}

/** Gives a function that opens a file, or brings its tab to the front if it is open or being opened. */
export function createOpener(needs: Needs): Opener {
  const underway = new Map<string, Promise<Opened>>();

  async function open(path: string, options: OpenOptions): Promise<Opened> {
    const known = await needs.documents.findByPath(path);
    if (known && needs.documents.isOpen(known)) return known;
    const seekable = options.raw || options.inBackground ? null : await needs.loader.loadSeekable(path);
    if (seekable) return { id: (await openWhileDecoding(needs, seekable)).id, wasShown: true };
    const document = await documentOf(needs, await loadAnyhow(needs, path, options));
    needs.documents.add(document);
    return document;
  }

  return async (given, options = {}) => {
    const path = resolve(given);
    try {
      const key = await followLinks(path);
      const isAgain = underway.has(key);
      const opening = underway.get(key) ?? open(path, options).finally(() => underway.delete(key));
      underway.set(key, opening);
      const provisional = isAgain && needs.documents.list().find(({ file }) => file?.path === path);
      if (provisional && !options.inBackground) needs.host.emit('showDocument', { id: provisional.id });
      const { id, wasShown } = await opening;
      if (options.inBackground) return id;
      // The user may have turned to another tab while a long file was being decoded.
      if (!wasShown) needs.host.emit('showDocument', { id });
      needs.host.noteRecent(path);
      return id;
    } catch (error) {
      throw explain(error, `open "${basename(path)}"`);
    }
  };
}

/** Opens a finished take. Markers that its file lacks become an unsaved edit, so that the next save writes them. */
export async function openTake(needs: Needs, path: string, { markers, fd }: TakeRemains): Promise<string> {
  const loaded = await (fd === undefined ? needs.loader.load(path) : needs.loader.loadOpenWav(fd, path));
  const lacksMarkers = loaded.wav.metadata.markers.length === 0;
  // Tabs are matched by file and not by name, since a tab with this name may show a file that has been deleted.
  const existing = needs.documents.list().find((tab) => tab.fileSource?.stamp.identity === loaded.file.stamp.identity);
  if (existing) needs.sources.release([loaded.source.id]);
  const document = existing ?? (await documentOf(needs, loaded));
  needs.documents.show(document);
  if (!existing && lacksMarkers)
    needs.documents.commit(document, addMarkers(document.state, AT_START, markers), AT_START);
  if (fd === undefined) needs.host.noteRecent(path);
  else await needs.checkDisk();
  return document.id;
}

/** Opens the files that the user chooses. One that cannot be read is reported, and does not stop the rest. */
export async function openWithDialog(needs: Needs, open: (path: string) => Promise<string>): Promise<void> {
  const paths = await needs.host.chooseFiles({ title: 'Open', filters: AUDIO_FILTERS, multiple: true });
  if (paths.length === 1) return void (await open(paths[0]));
  for (const path of paths) await open(path).catch((error) => needs.notices.report(error, `open "${basename(path)}"`));
}

export async function openRawWithDialog({ host }: Needs, open: Opener): Promise<void> {
  const filters = [{ name: 'All Files', extensions: ['*'] }];
  const [path] = await host.chooseFiles({ title: 'Open Raw Audio', filters, multiple: false });
  await open(path, { mayBeRaw: true });
}
