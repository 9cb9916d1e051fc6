import { basename, dirname, join, parse } from 'node:path';
import type { ExportOptions } from '../../api/document-calls';
import type { ExportFormat } from '../../api/document-views';
import type { FrameRange } from '../../api/frame-range';
import { explain, RiffleError } from '../../core/error';
import { fileNameKey, regionFileNames, safeFileName } from '../../core/file-name';
import { selectionOrWhole, wholeOf } from '../../document/edits';
import { listMarkers } from '../../document/markers';
import type { DocumentState } from '../../document/state';
import { identityAt } from '../../files/file-stamp';
import { checkReplaceable, usersOf } from '../../files/file-users';
import { isTaken } from '../../files/safe-file';
import { exportNeeds } from '../../formats/export-needs';
import { counted } from '../../wav/error';
import type { Marker } from '../../wav/metadata/model';
import type { FileFilter } from '../host';
import type { OpenDocument } from '../open-document';
import {
  checked,
  chooseDestination,
  clippingQuestion,
  confirmPcm,
  stemOf,
  writeAudio,
  type Destination,
} from '../replace-file';
import type { Engine } from '../services';
import { WAV_EXTENSIONS } from './open';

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

/** Whether the file at `path` is the document's own, or one that its audio is read from. */
async function isSourceOf(engine: Engine, document: OpenDocument, path: string): Promise<boolean> {
  const identity = await identityAt(path);
  if (identity === null) return false;
  if (document.file && identity === (await identityAt(document.file.path))) return true;
  const users = await usersOf(path);
  const read = document.sourceIdsOf(document.state);
  return engine.sources.list().some((source) => read.has(source.id) && users.includes(source));
}

/** Resolves to whether the user chose Replace, and not one of `others`. */
async function askToReplaceSource(engine: Engine, path: string, others: readonly string[]): Promise<boolean> {
  const answer = await engine.host.ask({
    message: `"${basename(path)}" is the file that you are exporting from. Replace it?`,
    detail: 'It would then hold only what is exported to it, and the rest of its audio would be gone from the disk.',
    answers: [...others, 'Replace'],
  });
  return answer === others.length;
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
    await engine.jobs.run({ label: `Exporting ${what}`, documentId: document.id, mustFinish: true }, async (job) => {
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
  if (await isSourceOf(engine, document, destination.path)) await askToReplaceSource(engine, destination.path, []);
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

/** The path with the first number after its name that neither a file nor another clip has. */
async function numberedPath(path: string, files: readonly Export[]): Promise<string> {
  const { dir, name, ext } = parse(path);
  const planned = new Set(files.map((file) => fileNameKey(file.path)));
  for (let copy = 2; ; copy++) {
    const numbered = join(dir, safeFileName(name, ext.slice(1), ` (${copy})`));
    if (!planned.has(fileNameKey(numbered)) && !(await isTaken(numbered))) return numbered;
  }
}

/** A clip that would replace the document's own source gets a question to itself, apart from any other clashes. */
async function withSourceSettled(engine: Engine, document: OpenDocument, files: readonly Export[]): Promise<Export[]> {
  const settled: Export[] = [];
  for (const file of files) {
    if (!(await isSourceOf(engine, document, file.path))) settled.push(file);
    else if (await askToReplaceSource(engine, file.path, ['Keep Both'])) settled.push({ ...file, overwrite: true });
    else settled.push({ ...file, path: await numberedPath(file.path, [...files, ...settled]) });
  }
  return settled;
}

async function withoutClashes(engine: Engine, files: readonly Export[]): Promise<Export[]> {
  const taken = new Set<Export>();
  for (const file of files) if (!file.overwrite && (await isTaken(file.path))) taken.add(file);
  if (taken.size === 0) return [...files];
  const names = [...taken].slice(0, LISTED_NAMES).map(({ path }) => basename(path));
  const answer = await engine.host.ask({
    message: `The folder already has ${counted(taken.size, 'file')} with the same name.`,
    detail: [...names, ...(taken.size > names.length ? ['…'] : [])].join('\n'),
    answers: ['Skip Those', 'Replace'],
  });
  if (answer === 0) return files.filter((file) => !taken.has(file));
  for (const { path } of taken) await checkReplaceable(path);
  return files.map((file) => (taken.has(file) ? { ...file, overwrite: true } : file));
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
  const files = await withSourceSettled(engine, document, all)
    .then((settled) => withoutClashes(engine, settled))
    .catch((error) => Promise.reject(explain(error, `export to ${folder}`)));
  if (files.length > 0) await exportAll(engine, { document, state }, files, options);
}
