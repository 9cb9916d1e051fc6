// Save and Save As, from top to bottom: check, ask, write, verify, replace, adopt.
import { basename } from 'node:path';
import { RiffleError } from '../../core/error';
import { convertedFormat } from '../../document/converted-format';
import { AT_START } from '../../document/edits';
import type { Job } from '../../workers/jobs';
import { besideDocument, chooseDestination, stemOf, WAV_FILTER } from '../file-dialogs';
import type { Question, WorkspaceHost } from '../host';
import type { Written } from '../document-writer';
import type { OpenDocument } from '../open-document';
import type { Destination } from '../replace-file';
import { clippingQuestion, confirmPcm, leftOutBytesQuestion, noUndoQuestion, ownFileQuestion } from '../save-questions';
import type { Services } from '../services';
import type { Source } from '../sources/source';

export type SaveNeeds = Pick<
  Services,
  | 'checkDisk'
  | 'clipboard'
  | 'comparer'
  | 'documents'
  | 'host'
  | 'loader'
  | 'notices'
  | 'replacer'
  | 'sources'
  | 'writer'
>;

/** The latest save that was asked of each document, until it ends. */
const latestSaves = new WeakMap<OpenDocument, Promise<unknown>>();

/** Saves a document. A save that is asked for during another one waits, and starts from the file that the first made. */
export function save(needs: SaveNeeds, id: string, { asNewFile } = { asNewFile: false }): Promise<void> {
  const document = needs.documents.get(id);
  if (document.lock && !latestSaves.has(document)) {
    needs.notices.show('info', `Saving "${document.name}" once its job has finished.`);
  }
  const saved = Promise.allSettled([latestSaves.get(document)]).then(() => saveNow(needs, id, asNewFile));
  latestSaves.set(document, saved);
  return saved.finally(() => latestSaves.get(document) === saved && latestSaves.delete(document));
}

async function saveNow(needs: SaveNeeds, id: string, asNewFile: boolean): Promise<void> {
  const { documents, host } = needs;

  // 1. Check: wait for any job, and see what other programs have done to the files.
  const document = await documents.checked(id);
  if (!asNewFile && isAlreadySaved(document)) return;

  // 2. Ask where to save, and about anything that saving there would lose.
  const destination = await askForDestination(host, document, asNewFile);

  const label = `Saving "${basename(destination.path)}"`;
  await documents.whenUnlocked(id, () =>
    documents.whileLocked(document, label, (job) => writeAndAdopt(needs, document, destination, job)),
  );
  host.noteRecent(destination.path);
  // The check opens the saved file, and tells any other tab that shows the file that it replaced.
  await needs.checkDisk();
}

async function writeAndAdopt(
  needs: SaveNeeds,
  document: OpenDocument,
  destination: Destination,
  job: Job,
): Promise<void> {
  const { comparer, documents, host, loader, notices, replacer, sources, writer } = needs;
  const file = await replacer.begin(destination, job);
  const write = (): Promise<Written> =>
    comparer.giveWayTo(writer.write(file, { document, state: document.state }, job));
  try {
    // 3. Write a temporary file. Only writing shows whether samples clip, so that question comes here.
    let written = await write();
    if (written.clippedSamples > 0 && (await prefersFloat(host, document, written.clippedSamples))) {
      const format = convertedFormat(document.state.format, { encoding: 'f32' });
      documents.commit(document, { label: 'Convert Bit Depth', from: AT_START, to: AT_START, format }, AT_START);
      job.restart();
      written = await write();
    }
    const temporaryPath = await file.finish();

    // 4. Verify that the new file opens, while the old one is still there.
    const saved = await loader.readBack(temporaryPath, destination.path);

    // 5. Replace the old file, after backing up any of its audio that undo or another tab needs.
    await file.replace({
      outdated: document.outdatedBySave,
      confirmLoss: (lost, backupError) => confirmNoUndo(needs, document, lost, backupError),
    });

    // 6. Adopt the new file as the document's own.
    await sources.releaseAfter(sources.add(saved.source), () => document.setFile(saved.file));
    document.isReadOnly = false;
    await document.journal.flush();
    for (const note of written.notes) notices.show('info', note);
  } catch (error) {
    throw file.explain(error);
  } finally {
    await file.cleanUp();
  }
}

/** A file with warnings is saved even without edits, since that mends it. */
function isAlreadySaved({ file, isDirty, disk }: OpenDocument): boolean {
  return !!file && !file.isImport && !isDirty && disk === 'unchanged' && file.summary.warnings.length === 0;
}

async function askForDestination(
  host: WorkspaceHost,
  document: OpenDocument,
  asNewFile: boolean,
): Promise<Destination> {
  const choosesSaveAs = async (question: Question | null): Promise<boolean> =>
    !!question && (await host.ask(question)) === 0;
  const { file } = document;
  let destination: Destination | null = null;
  if (!asNewFile && file && !file.isImport && !(await choosesSaveAs(ownFileQuestion(document)))) {
    const { disk } = document;
    destination = {
      path: file.path,
      overwrite: disk !== 'missing',
      expected: disk === 'unchanged' ? file.stamp : undefined,
    };
  }
  await confirmPcm(host, document, { isWhole: true });
  const suggestion = file && !file.isImport ? file.path : besideDocument(document, `${stemOf(document)}.wav`);
  while (!destination || (await choosesSaveAs(await leftOutBytesQuestion(document, destination.path)))) {
    destination = await chooseDestination(host, 'Save As', suggestion, WAV_FILTER);
  }
  return destination;
}

/** The saved file stands in for lost audio only in its own tab, so the save is refused if another tab needs that audio. */
async function confirmNoUndo(
  { clipboard, documents, host }: SaveNeeds,
  document: OpenDocument,
  lost: readonly Source[],
  backupError: Error,
): Promise<void> {
  const uses = (user: { retainedIds: ReadonlySet<number> } | null): boolean =>
    lost.some(({ id }) => user?.retainedIds.has(id));
  const other = documents.list().find((tab) => tab !== document && uses(tab));
  if (other) {
    const remedy = `The tab "${other.name}" needs that audio. Close it first, or save under another name.`;
    throw new RiffleError('audio-needed', `${backupError.message} ${remedy}`, { cause: backupError });
  }
  await host.ask(noUndoQuestion(document.name, backupError, { isCopied: uses(clipboard.contents) }));
}

async function prefersFloat(host: WorkspaceHost, { name }: OpenDocument, clippedSamples: number): Promise<boolean> {
  return (await host.ask(clippingQuestion(clippedSamples, name, ['Save as 32-bit Float', 'Save and Clip']))) === 0;
}
