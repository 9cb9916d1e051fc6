import { basename, dirname, join } from 'node:path';
import { RiffleError } from '../../core/error';
import { convertedFormat } from '../../render/output';
import { stampOf, withDescriptor } from '../../files/file-stamp';
import { followLinks } from '../../files/safe-file';
import type { Engine } from '../services';
import type { Job } from '../../workers/jobs';
import { mendingQuestion } from '../save-questions';
import type { DocumentFile, OpenDocument } from '../open-document';
import { WAV_EXTENSIONS } from './open';
import { newSourceId, Source } from '../sources/source';
import { wavFile } from '../sources/source-loader';
import {
  checked,
  chooseDestination,
  clippingQuestion,
  confirmPcm,
  stemOf,
  writeAudio,
  type Destination,
} from '../replace-file';

const WANTS_FLOAT = new RiffleError('wants-float', 'The user chose 32-bit float over clipping.');

/** The last save that was asked of each document, until it ends. */
const lastSaves = new WeakMap<OpenDocument, Promise<unknown>>();

interface Written {
  readonly source: Source;
  readonly file: DocumentFile;
}

/** Reading the new file back also proves that it opens, while the old one is still there. */
function describeWritten(engine: Engine, temporaryPath: string, path: string): Promise<Written> {
  return withDescriptor(temporaryPath, async (fd) => {
    const [name, origin] = [basename(path), await followLinks(path)];
    const wav = await engine.pools.view.run('readWav', { fd, name });
    const stamp = await engine.digests.withQuickDigest(await stampOf(fd), fd);
    const source = new Source({ id: newSourceId(), name, origin, path: origin, stamp }, wav.layout);
    return { source, file: wavFile(path, source, wav) };
  });
}

async function writeWhole(engine: Engine, document: OpenDocument, destination: Destination, job: Job): Promise<void> {
  let written!: Written;
  const notes = await writeAudio(engine, job, {
    ...destination,
    outdated: document.outdatedBySave,
    document,
    state: document.state,
    options: {},
    weight: 1,
    async confirmClipping(sampleCount) {
      const answers = ['Save as 32-bit Float', 'Save and Clip'];
      if ((await engine.host.ask({ ...clippingQuestion(sampleCount, document.name), answers })) === 0)
        throw WANTS_FLOAT;
    },
    written: async (temporaryPath) => void (written = await describeWritten(engine, temporaryPath, destination.path)),
  });
  await engine.sources.using(engine.sources.add(written.source), () => document.setFile(written.file));
  document.isReadOnly = false;
  await document.journal.flush();
  for (const note of notes) engine.notify('info', note);
}

async function saveTo(engine: Engine, document: OpenDocument, destination: Destination): Promise<void> {
  const question = await mendingQuestion(document, destination.path);
  if (question && (await engine.host.ask(question)) === 0) return saveUnderNewName(engine, document.id);
  await writeAndAdopt(engine, document, destination);
}

async function writeAndAdopt(engine: Engine, document: OpenDocument, destination: Destination): Promise<void> {
  const request = { label: `Saving "${basename(destination.path)}"` };
  try {
    await engine.whenFree(document.id, () =>
      engine.holding(document, request, (job) => writeWhole(engine, document, destination, job)),
    );
  } catch (error) {
    if (error !== WANTS_FLOAT) throw error;
    const cursor = { start: 0, end: 0 };
    const format = convertedFormat(document.state.format, { encoding: 'f32' });
    engine.commit(document, { label: 'Convert Bit Depth', from: cursor, to: cursor, format }, cursor);
    return writeAndAdopt(engine, document, destination);
  }
  engine.host.noteRecent(destination.path);
  // This opens the saved file, and tells any other tab that shows the one that it replaced.
  await engine.suspectDisk();
}

async function saveUnderNewName(engine: Engine, id: string): Promise<void> {
  const document = await checked(engine, id);
  const { file } = document;
  await confirmPcm(engine, document, true);
  const name = `${stemOf(document)}.wav`;
  const suggestion = !file ? name : file.isImport ? join(dirname(file.path), name) : file.path;
  const destination = await chooseDestination(engine, 'Save As', suggestion, {
    name: 'WAV',
    extensions: WAV_EXTENSIONS,
  });
  await saveTo(engine, document, destination);
}

/** Whether the user wants another name, where saving under the present one needs a word first. */
async function wantsNewName({ host }: Engine, { name, disk, isReadOnly }: OpenDocument): Promise<boolean> {
  const ask = async (message: string, detail: string, ...others: string[]): Promise<boolean> =>
    (await host.ask({ message, detail, answers: ['Save As…', ...others] })) === 0;
  if (isReadOnly) return ask(`"${name}" is read-only.`, 'Save your changes under another name.');
  if (disk === 'changed') {
    return ask(
      `"${name}" has changed on disk since you opened it.`,
      'Replacing it will lose those changes.',
      'Replace',
    );
  }
  if (disk === 'missing') {
    return ask(
      `"${name}" has been moved or deleted.`,
      'Save it somewhere else, or where it used to be.',
      'Save in Its Old Place',
    );
  }
  return false;
}

async function saveInPlace(engine: Engine, id: string): Promise<void> {
  const document = await checked(engine, id);
  const { file } = document;
  if (!file || file.isImport) return saveUnderNewName(engine, id);
  if (!document.isDirty && document.disk === 'unchanged' && file.summary.warnings.length === 0) return;
  if (await wantsNewName(engine, document)) return saveUnderNewName(engine, id);
  const overwrite = document.disk !== 'missing';
  const wasUnchanged = document.disk === 'unchanged';
  await confirmPcm(engine, document, true);
  await saveTo(engine, document, { path: file.path, overwrite, expected: wasUnchanged ? file.stamp : undefined });
}

/** A save that is asked for during another one starts from the file that the first has made. */
function inTurn(engine: Engine, id: string, saving: typeof saveInPlace): Promise<void> {
  const document = engine.document(id);
  if (document.hold && !lastSaves.has(document))
    engine.notify('info', `Saving "${document.name}" once its job has finished.`);
  const saved = Promise.allSettled([lastSaves.get(document)]).then(() => saving(engine, id));
  lastSaves.set(document, saved);
  return saved.finally(() => lastSaves.get(document) === saved && lastSaves.delete(document));
}

export const save = (engine: Engine, id: string): Promise<void> => inTurn(engine, id, saveInPlace);
export const saveAs = (engine: Engine, id: string): Promise<void> => inTurn(engine, id, saveUnderNewName);
