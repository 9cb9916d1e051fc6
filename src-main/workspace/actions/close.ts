import type { DocumentState } from '../../document/state';
import type { Engine } from '../services';
import type { Question } from '../host';
import { keepSource } from '../sources/source-backups';
import type { OpenDocument } from '../open-document';
import { postpone } from '../journal/recovery';
import { save } from './save';

/** What the user chose for a tab that is not saved. It counts only while the tab stays at `state`. */
interface Decision {
  readonly state: DocumentState;
  readonly keepsJournal: boolean;
}

const [SAVE, DISCARD, KEEP] = ['Save', "Don't Save", 'Keep for Later'];

function closingQuestion({ name, loss, isDirty, disk }: OpenDocument): Question {
  if (loss?.cause === 'missing') {
    const detail = `They need "${loss.name}", which cannot be reached. Riffle can keep them, and bring them back when it can.`;
    return { message: `Keep your changes to "${name}"?`, detail, answers: [KEEP, DISCARD] };
  }
  if (loss) {
    const detail = `They cannot be saved as they are, because another program has overwritten "${loss.name}". To save the rest, cancel and choose Replace with Silence.`;
    return { message: `Close "${name}" and lose your changes?`, detail, answers: [DISCARD] };
  }
  const fate = disk === 'missing' ? 'moved or deleted' : 'replaced';
  const onlyCopy =
    disk === 'unchanged' ? '' : `The file has been ${fate}, so this tab may have the only copy of its audio.`;
  if (!isDirty) return { message: `Save "${name}" before closing it?`, detail: onlyCopy, answers: [SAVE, DISCARD] };
  const detail = `Your changes will be lost if you do not save them. ${onlyCopy}`.trim();
  return { message: `Save the changes to "${name}"?`, detail, answers: [SAVE, DISCARD] };
}

/** Null once the tab is saved. */
async function decide(engine: Engine, document: OpenDocument): Promise<Decision | null> {
  const { id, history } = document;
  const { state } = history;
  engine.host.emit('showDocument', { id });
  const question = closingQuestion(document);
  const answer = question.answers[await engine.host.ask(question)];
  if (answer === SAVE) return save(engine, id).then(() => null);
  if (answer === KEEP) await makeJournalSafe(engine, document);
  return { state, keepsJournal: answer === KEEP };
}

/** Throws unless the journal, and all the audio that it needs and can reach, will outlast this launch. */
async function makeJournalSafe(engine: Engine, document: OpenDocument): Promise<void> {
  const unlinked = engine.sources.list().filter(({ id, isUnlinked }) => isUnlinked && document.heldIds.has(id));
  await engine.jobs.run({ label: `Keeping the audio of "${document.name}"`, documentId: document.id }, async (job) => {
    for (const source of unlinked) await keepSource(engine, source, job);
  });
  await document.journal.confirmWritten();
}

async function close(engine: Engine, document: OpenDocument, decision: Decision | undefined): Promise<void> {
  await engine.jobs.cancelFor(document.id);
  await (decision?.keepsJournal && document.isUnsaved ? postpone(engine, document) : document.discard());
}

/**
 * Closes the tab `id`, or every tab. The window stays usable during each wait and each question, so everything is
 * looked at again until nothing has changed. No tab closes before that, so Cancel leaves them all as they were.
 */
async function closeTabs(engine: Engine, id: string | undefined, beforeClosing?: () => Promise<void>): Promise<void> {
  const decisions = new Map<OpenDocument, Decision>();
  const tabs = (): OpenDocument[] => [...engine.documents.values()].filter((tab) => tab.id === (id ?? tab.id));
  const undecided = (): OpenDocument | undefined =>
    tabs().find((tab) => tab.isUnsaved && decisions.get(tab)?.state !== tab.history.state);
  const isSettled = (): boolean => engine.jobs.mustFinish(id).length === 0 && !undecided();

  do {
    for (const { label, ended } of engine.jobs.mustFinish(id)) {
      engine.notify('info', `${id ? 'Closing' : 'Quitting'} once this has finished: ${label}.`);
      await ended;
    }
    await engine.suspectDisk();
    if (engine.jobs.mustFinish(id).length > 0) continue;
    const next = undecided();
    const decision = next && (await decide(engine, next));
    if (next && decision) decisions.set(next, decision);
    if (isSettled()) await beforeClosing?.();
  } while (!isSettled());

  const closing = tabs();
  for (const tab of closing) {
    engine.documents.delete(tab.id);
    engine.host.emit('documentClosed', { id: tab.id });
  }
  for (const tab of closing) await close(engine, tab, decisions.get(tab));
  await engine.sources.settled();
}

export function closeDocument(engine: Engine, id: string): Promise<void> {
  return closeTabs(engine, engine.document(id).id);
}

/** `beforeClosing` runs once no question is left. Whatever it changes is asked about too. */
export function closeAll(engine: Engine, beforeClosing?: () => Promise<void>): Promise<void> {
  return closeTabs(engine, undefined, beforeClosing);
}

/** Asks nothing. A tab that is not saved keeps its journal, and comes back at the next launch. */
export async function dispose(engine: Engine, checking: Promise<void>): Promise<void> {
  engine.isDisposed = true;
  await engine.jobs.cancelFor();
  await engine.peaks.dispose();
  await Promise.all(Object.values(engine.pools).map((pool) => pool.dispose()));
  await checking;
  engine.sources.release(engine.clipboard?.heldIds ?? []);
  engine.clipboard = null;
  for (const document of engine.documents.values()) {
    document.updateJournal();
    await (document.isUnsaved ? document.journal.close() : document.discard());
  }
  engine.documents.clear();
  await engine.sources.dispose();
}
