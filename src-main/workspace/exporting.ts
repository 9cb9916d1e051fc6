import { basename, dirname, join } from 'node:path';
import type { ExportOptions } from '../api/document-calls';
import type { ExportFormat } from '../api/document-views';
import type { FrameRange } from '../core/audio';
import { explain, RiffleError } from '../core/error';
import { regionFileNames, safeFileName } from '../core/file-name';
import { selectionOrWhole, wholeOf } from '../document/edits';
import { listMarkers } from '../document/markers';
import { isTaken } from '../document/safe-file';
import type { DocumentState } from '../document/state';
import { exportNeeds } from '../formats/export-needs';
import { counted } from '../wav/error';
import type { Marker } from '../wav/metadata/model';
import type { Engine } from './engine';
import type { FileFilter } from './host';
import type { OpenDocument } from './open-document';
import { WAV_EXTENSIONS } from './opening';
import {
  checked,
  chooseDestination,
  clippingQuestion,
  confirmPcm,
  stemOf,
  writeAudio,
  type Destination,
} from './writing';

const FILTERS: Record<ExportFormat, FileFilter> = {
  wav: { name: 'WAV', extensions: WAV_EXTENSIONS },
  flac: { name: 'FLAC', extensions: ['flac'] },
  mp3: { name: 'MP3', extensions: ['mp3'] },
  opus: { name: 'Ogg Opus', extensions: ['opus', 'ogg'] },
};

const LISTED_NAMES = 5;

interface Export extends Destination {
  readonly range: FrameRange;
}

export function besideDocument({ file }: OpenDocument, name: string): string {
  return file ? join(dirname(file.path), name) : name;
}

/** Whatever would stop the export comes up before the user has picked a place. */
async function prepare(engine: Engine, document: OpenDocument, format: ExportFormat, isWhole: boolean): Promise<void> {
  if (format === 'wav') await confirmPcm(engine, document, isWhole);
  else exportNeeds(format, document.state.format);
}

/** The document stays free to edit, since the state that is written cannot change. */
async function exportAll(
  engine: Engine,
  { document, state }: { document: OpenDocument; state: DocumentState },
  files: readonly Export[],
  options: ExportOptions,
): Promise<void> {
  const what = files.length === 1 ? `"${basename(files[0].path)}"` : counted(files.length, 'file');
  const totalFrames = files.reduce((sum, { range }) => sum + range.end - range.start, 1);
  const held = engine.sources.withKept(document.sourceIdsOf(state));
  const notes = new Set<string>();
  let [doneCount, mayClip] = [0, false];
  engine.sources.hold(held);
  try {
    await engine.jobs.run({ label: `Exporting ${what}`, documentId: document.id, writesFile: true }, async (job) => {
      for (const { range, ...destination } of files) {
        const confirmClipping = async (sampleCount: number): Promise<void> => {
          const question = clippingQuestion(sampleCount, basename(destination.path));
          if (!mayClip) await engine.host.ask({ ...question, answers: ['Export and Clip'] });
          mayClip = true;
        };
        const weight = (range.end - range.start) / totalFrames;
        const request = { ...destination, document, state, options: { ...options, range }, weight, confirmClipping };
        for (const note of await writeAudio(engine, job, request)) notes.add(note);
        doneCount++;
      }
    });
    engine.notify('info', [`Exported ${what}.`, ...[...notes].slice(0, LISTED_NAMES)].join(' '));
  } catch (error) {
    if (doneCount > 0) engine.notify('warning', `Exported only the first ${doneCount} of ${what}.`);
    throw error;
  } finally {
    engine.sources.release(held);
    await engine.suspectDisk();
  }
}

export async function exportAudio(
  engine: Engine,
  id: string,
  selection: FrameRange,
  options: ExportOptions,
): Promise<void> {
  const document = await checked(engine, id);
  const { state } = document;
  const range = selectionOrWhole(selection, state);
  const isWhole = range.end - range.start === wholeOf(state).end;
  const { format } = options;
  await prepare(engine, document, format, isWhole);
  const name = safeFileName(stemOf(document), format, !isWhole ? '-clip' : format === 'wav' ? '-copy' : '');
  const title = isWhole ? 'Export' : 'Save Selection';
  const destination = await chooseDestination(engine, title, besideDocument(document, name), FILTERS[format]);
  await exportAll(engine, { document, state }, [{ ...destination, range }], options);
  if (format === 'wav') engine.host.noteRecent(destination.path);
}

function regionsOf({ state }: OpenDocument): Marker[] {
  return listMarkers(state.markers).filter(({ length }) => length > 0);
}

export function regionNames(document: OpenDocument, template: string, extension: ExportFormat): string[] {
  const { sampleRate } = document.state.format;
  return regionFileNames({ template, name: stemOf(document), extension, sampleRate, regions: regionsOf(document) });
}

async function withoutClashes(engine: Engine, files: readonly Export[]): Promise<Export[]> {
  const taken = new Set<Export>();
  for (const file of files) if (await isTaken(file.path)) taken.add(file);
  if (taken.size === 0) return [...files];
  const names = [...taken].slice(0, LISTED_NAMES).map(({ path }) => basename(path));
  const answer = await engine.host.ask({
    message: `The folder already has ${counted(taken.size, 'file')} with the same name.`,
    detail: [...names, ...(taken.size > names.length ? ['…'] : [])].join('\n'),
    answers: ['Skip Those', 'Replace'],
  });
  return answer === 0
    ? files.filter((file) => !taken.has(file))
    : files.map((file) => ({ ...file, overwrite: taken.has(file) }));
}

export async function exportRegions(
  engine: Engine,
  id: string,
  template: string,
  options: ExportOptions,
): Promise<void> {
  const document = await checked(engine, id);
  const { state } = document;
  const regions = regionsOf(document);
  if (regions.length === 0)
    throw new RiffleError('no-regions', `"${document.name}" has no regions. Select some audio and add one first.`);
  const names = regionNames(document, template, options.format);
  await prepare(engine, document, options.format, false);
  const suggestion = document.file ? dirname(document.file.path) : undefined;
  const folder = await engine.host.chooseFolder({ title: 'Export Regions', suggestion });
  const all = regions.map(({ start, length }, index) => ({
    path: join(folder, names[index]),
    overwrite: false,
    range: { start, end: start + length },
  }));
  const files = await withoutClashes(engine, all).catch((error) =>
    Promise.reject(explain(error, `export to ${folder}`)),
  );
  if (files.length > 0) await exportAll(engine, { document, state }, files, options);
}
