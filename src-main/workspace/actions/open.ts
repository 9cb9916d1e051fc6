import { randomUUID } from 'node:crypto';
import { basename, resolve } from 'node:path';
import { Cancelled, explain } from '../../core/error';
import { followLinks } from '../../files/safe-file';
import { addMarkers } from '../../document/marker-edits';
import { openingState } from '../sources/wav-file';
import type { DocumentState } from '../../document/state';
import type { TakeRemains } from '../../recording/take-writer';
import { checkFile } from '../sources/disk-check';
import type { Engine } from '../services';
import type { FileFilter } from '../host';
import { storeOpening, type EntryOf } from '../journal/journal-format';
import { OpenDocument } from '../open-document';
import { loadFile, loadWav, type LoadedFile } from '../sources/source-loader';

export const WAV_EXTENSIONS = ['wav', 'wave', 'bwf', 'rf64', 'bw64', 'w64'];

export const AUDIO_FILTERS: readonly FileFilter[] = [
  { name: 'Audio', extensions: [...WAV_EXTENSIONS, 'flac', 'mp3', 'opus', 'ogg', 'oga'] },
  { name: 'All Files', extensions: ['*'] },
];

/** Names sort by age, so that restored tabs come back in the order they were opened. */
function journalName(): string {
  return `${Date.now()}-${randomUUID()}.journal`;
}

export function createDocument(
  engine: Engine,
  start: EntryOf<'start'>,
  initial: DocumentState,
  id: string = randomUUID(),
): OpenDocument {
  const document = new OpenDocument(id, start, initial, engine.newJournal(journalName(), start.name), engine.sources);
  document.begin();
  return document;
}

export function showDocument(engine: Engine, document: OpenDocument): void {
  engine.documents.set(document.id, document);
  engine.publish(document);
  engine.host.emit('showDocument', { id: document.id });
}

/** Gives up the hold that came with `loaded`. */
export function documentOf(engine: Engine, loaded: LoadedFile, id?: string): Promise<OpenDocument> {
  const { wav, file, format } = loaded;
  return engine.sources.using(loaded.source, async (source) => {
    if (engine.isDisposed) throw new Cancelled();
    const initial = openingState(source.id, wav, format);
    const opening = storeOpening(initial);
    const start = { type: 'start', name: basename(file.path), originalId: source.id, format, opening } as const;
    const document = createDocument(engine, start, initial, id);
    document.setFile(file);
    engine.peaks.startSoon(source);
    await checkFile(engine, document);
    return document;
  });
}

export async function findByPath(engine: Engine, path: string): Promise<OpenDocument | undefined> {
  const target = await followLinks(path).catch(() => path);
  for (const document of engine.documents.values()) {
    const own = document.file?.path;
    if (own && (own === path || (await followLinks(own).catch(() => own)) === target)) return document;
  }
  return undefined;
}

/** Gives a function that opens a file, or brings it to the front if it is open or on its way. */
export function createOpener(engine: Engine): (path: string) => Promise<string> {
  const underway = new Map<string, Promise<string>>();

  async function open(path: string): Promise<string> {
    const known = await findByPath(engine, path);
    const document = known && engine.isOpen(known) ? known : await documentOf(engine, await loadFile(engine, path));
    showDocument(engine, document);
    engine.host.noteRecent(path);
    return document.id;
  }

  return async (given) => {
    const path = resolve(given);
    try {
      const key = await followLinks(path);
      const opening = underway.get(key) ?? open(path).finally(() => underway.delete(key));
      underway.set(key, opening);
      return await opening;
    } catch (error) {
      throw explain(error, `open "${basename(path)}"`);
    }
  };
}

/** Opens a finished take. Markers that its file lacks become an unsaved edit, so that the next save writes them. */
export async function openTake(engine: Engine, path: string, { markers, fd }: TakeRemains): Promise<void> {
  const loaded = await (fd === undefined ? loadFile(engine, path) : loadWav(engine, fd, path));
  const lacksMarkers = loaded.wav.metadata.markers.length === 0;
  // A tab with this name may show an earlier file, which was deleted to make way for the take.
  const twin = [...engine.documents.values()].find(
    (tab) => tab.fileSource?.stamp.identity === loaded.file.stamp.identity,
  );
  if (twin) engine.sources.release([loaded.source.id]);
  const document = twin ?? (await documentOf(engine, loaded));
  showDocument(engine, document);
  const cursor = { start: 0, end: 0 };
  if (!twin && lacksMarkers) engine.commit(document, addMarkers(document.state, cursor, markers), cursor);
  if (fd === undefined) engine.host.noteRecent(path);
  else await engine.suspectDisk();
}

/** One file that cannot be read does not stop the rest. */
export async function openWithDialog(engine: Engine, open: (path: string) => Promise<string>): Promise<void> {
  const paths = await engine.host.chooseFiles({ title: 'Open', filters: AUDIO_FILTERS, multiple: true });
  if (paths.length === 1) return void (await open(paths[0]));
  for (const path of paths) await open(path).catch((error) => engine.report(error, `open "${basename(path)}"`));
}
