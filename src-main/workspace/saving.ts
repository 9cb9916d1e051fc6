import { basename, dirname, join } from 'node:path';
import { RiffleError } from '../core/error';
import { convertedFormat } from '../document/output';
import { closeDescriptor, openDescriptor } from '../document/source-file';
import { checkDisk } from './disk-watch';
import type { Engine } from './engine';
import { stampOf } from './file-stamp';
import type { Job } from './jobs';
import type { DocumentFile, OpenDocument } from './open-document';
import { WAV_EXTENSIONS } from './opening';
import { wavFile } from './source-opening';
import {
  checked,
  chooseDestination,
  clippingQuestion,
  confirmPcm,
  stemOf,
  writeAudio,
  type Destination,
} from './writing';

const WANTS_FLOAT = new RiffleError('wants-float', 'The user chose 32-bit float over clipping.');

/** Reading the new file back also proves that it opens, while the old one is still there. */
async function describeWritten(engine: Engine, temporaryPath: string, path: string): Promise<DocumentFile> {
  const fd = await openDescriptor(temporaryPath);
  try {
    const wav = await engine.pools.view.run('readWav', { fd, name: basename(path) });
    return wavFile(path, await stampOf(fd), wav);
  } finally {
    await closeDescriptor(fd);
  }
}

async function writeWhole(engine: Engine, document: OpenDocument, destination: Destination, job: Job): Promise<void> {
  let file!: DocumentFile;
  const notes = await writeAudio(engine, job, {
    ...destination,
    document,
    state: document.state,
    options: {},
    weight: 1,
    async confirmClipping(sampleCount) {
      const answers = ['Save as 32-bit Float', 'Save and Clip'];
      if ((await engine.host.ask({ ...clippingQuestion(sampleCount, document.name), answers })) === 0)
        throw WANTS_FLOAT;
    },
    written: async (temporaryPath) => void (file = await describeWritten(engine, temporaryPath, destination.path)),
  });
  document.setFile(file);
  document.isReadOnly = false;
  await document.journal.flush();
  for (const note of notes) engine.notify('info', note);
}

async function saveTo(engine: Engine, document: OpenDocument, destination: Destination): Promise<void> {
  const request = { label: `Saving "${basename(destination.path)}"`, writesFile: true };
  try {
    await engine.holding(document, request, (job) => writeWhole(engine, document, destination, job));
  } catch (error) {
    if (error !== WANTS_FLOAT) throw error;
    const cursor = { start: 0, end: 0 };
    const format = convertedFormat(document.state.format, { encoding: 'f32' });
    engine.commit(document, { label: 'Convert Bit Depth', from: cursor, to: cursor, format }, cursor);
    return saveTo(engine, document, destination);
  }
  engine.host.noteRecent(destination.path);
  // Another tab may show the file that has just been replaced.
  await checkDisk(engine);
}

export async function saveAs(engine: Engine, id: string): Promise<void> {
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

export async function save(engine: Engine, id: string): Promise<void> {
  const document = await checked(engine, id);
  const { file } = document;
  if (!file || file.isImport) return saveAs(engine, id);
  if (!document.isDirty && document.disk === 'unchanged' && file.summary.warnings.length === 0) return;
  if (await wantsNewName(engine, document)) return saveAs(engine, id);
  const overwrite = document.disk !== 'missing';
  const wasUnchanged = document.disk === 'unchanged';
  await confirmPcm(engine, document, true);
  await saveTo(engine, document, { path: file.path, overwrite, expected: wasUnchanged ? file.stamp : undefined });
}
