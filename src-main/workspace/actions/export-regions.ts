import { dirname, join, parse } from 'node:path';
import type { ExportOptions, Splitting } from '../../api/calls/document-calls';
import type { ExportFormat } from '../../api/document-views';
import { explain, RiffleError } from '../../core/error';
import { fileNameKey, regionFileNames, safeFileName } from '../../core/file-name';
import { listMarkers } from '../../document/markers';
import { byChannel, equalParts, type Part } from '../../document/parts';
import { frameCountOf } from '../../document/pieces';
import { checkReplaceable } from '../../files/file-users';
import { isTaken } from '../../files/paths';
import { counted } from '../../wav/error';
import { askToReplaceMany, stemOf } from '../file-dialogs';
import type { OpenDocument } from '../open-document';
import {
  askToReplaceSource,
  checkExportable,
  exportFiles,
  isSourceOf,
  type ExportedFile,
  type ExportNeeds,
} from './export';

/** What goes into each file: a region, unless `splitting` says otherwise. */
function partsOf({ state }: OpenDocument, splitting?: Splitting): Part[] {
  const length = frameCountOf(state.pieces);
  if (splitting === 'channels') return byChannel([{ start: 0, length, label: '' }], state);
  return splitting
    ? equalParts(length, splitting.partFrames)
    : listMarkers(state.markers).filter(({ length }) => length > 0);
}

export function regionNames(
  document: OpenDocument,
  template: string,
  extension: ExportFormat,
  splitting?: Splitting,
): string[] {
  const { sampleRate } = document.state.format;
  return regionFileNames({
    template,
    name: stemOf(document),
    extension,
    sampleRate,
    regions: partsOf(document, splitting),
  });
}

/** `path` with a number after its name: the first that no existing file and no other clip has. */
async function numberedPath(path: string, files: readonly ExportedFile[]): Promise<string> {
  const { dir, name, ext } = parse(path);
  const planned = new Set(files.map((file) => fileNameKey(file.path)));
  for (let copy = 2; ; copy++) {
    const numbered = join(dir, safeFileName(name, ext.slice(1), ` (${copy})`));
    if (!planned.has(fileNameKey(numbered)) && !(await isTaken(numbered))) return numbered;
  }
}

/** Asks separately about each clip that would replace a source of the document. Gives the files to write. */
async function askAboutOwnSource(
  needs: ExportNeeds,
  document: OpenDocument,
  files: readonly ExportedFile[],
): Promise<ExportedFile[]> {
  const settled: ExportedFile[] = [];
  for (const file of files) {
    if (!(await isSourceOf(needs.sources, document, file.path))) settled.push(file);
    else if (await askToReplaceSource(needs.host, file.path, ['Keep Both'])) settled.push({ ...file, overwrite: true });
    else settled.push({ ...file, path: await numberedPath(file.path, [...files, ...settled]) });
  }
  return settled;
}

/** Asks once about all the clips whose names are taken. Gives the files to write. */
async function askAboutExistingFiles(needs: ExportNeeds, files: readonly ExportedFile[]): Promise<ExportedFile[]> {
  const taken = new Set<ExportedFile>();
  for (const file of files) if (!file.overwrite && (await isTaken(file.path))) taken.add(file);
  if (taken.size === 0) return [...files];
  const paths = [...taken].map(({ path }) => path);
  const message = `The folder already has ${counted(taken.size, 'file')} with the same name.`;
  if (!(await askToReplaceMany(needs.host, message, paths))) return files.filter((file) => !taken.has(file));
  for (const { path } of taken) await checkReplaceable(path);
  return files.map((file) => (taken.has(file) ? { ...file, overwrite: true } : file));
}

export async function exportRegions(
  needs: ExportNeeds,
  id: string,
  template: string,
  options: ExportOptions,
  splitting?: Splitting,
): Promise<void> {
  const document = await needs.documents.checked(id);
  const { state } = document;
  const regions = partsOf(document, splitting);
  if (regions.length === 0)
    throw new RiffleError('no-regions', `"${document.name}" has no regions. Select some audio and add one first.`);
  const names = regionNames(document, template, options.format, splitting);
  await checkExportable(needs.host, document, options.format, { isWhole: false, isMono: splitting === 'channels' });
  const suggestion = document.file ? dirname(document.file.path) : undefined;
  const folder = await needs.host.chooseFolder({
    title: splitting ? 'Split into Files' : 'Export Regions',
    suggestion,
  });
  const all = regions.map(({ start, length, channel }, index) => ({
    path: join(folder, names[index]),
    overwrite: false,
    range: { start, end: start + length },
    channels: channel === undefined ? undefined : [channel],
  }));
  const files = await askAboutOwnSource(needs, document, all)
    .then((settled) => askAboutExistingFiles(needs, settled))
    .catch((error) => Promise.reject(explain(error, `export to ${folder}`)));
  if (files.length > 0) await exportFiles(needs, { document, state }, files, options);
}
