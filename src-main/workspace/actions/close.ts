import type { DocumentState } from '../../document/state';
import type { Question } from '../host';
import { postpone } from '../journal/recovery';
import type { OpenDocument } from '../open-document';
import type { Services } from '../services';
import { save, type SaveNeeds } from './save';

type Needs = SaveNeeds & Pick<Services, 'backups' | 'jobs' | 'waitingJournals'>;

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

/** Asks about one tab that is not saved. Gives null if the user saved it. */
async function decide(needs: Needs, document: OpenDocument): Promise<Decision | null> {
  const { id, history } = document;
  const { state } = history;
  needs.host.emit('showDocument', { id });
  const question = closingQuestion(document);
  const answer = question.answers[await needs.host.ask(question)];
  if (answer === SAVE) return save(needs, id).then(() => null);
  if (answer === KEEP) await makeJournalSafe(needs, document);
  return { state, keepsJournal: answer === KEEP };
}

/** Makes sure that the journal, and all the reachable audio that it needs, will outlast this launch. Throws otherwise. */
async function makeJournalSafe(needs: Needs, document: OpenDocument): Promise<void> {
  const unlinked = needs.sources.list().filter(({ id, isUnlinked }) => isUnlinked && document.retainedIds.has(id));
  await needs.jobs.run({ label: `Keeping the audio of "${document.name}"`, documentId: document.id }, async (job) => {
    for (const source of unlinked) await needs.backups.backUp(source, job);
  });
  await document.journal.confirmWritten();
}

async function close(needs: Needs, document: OpenDocument, decision: Decision | undefined): Promise<void> {
  await needs.jobs.cancelFor(document.id);
  await (decision?.keepsJournal && document.isUnsaved ? postpone(needs, document) : document.discard());
}

/**
 * Closes the tab `id`, or every tab. The window stays usable during each wait and each question, so everything is
 * looked at again until nothing has changed. No tab closes before that, so Cancel leaves them all as they were.
 */
async function closeTabs(needs: Needs, id: string | undefined, beforeClosing?: () => Promise<void>): Promise<void> {
  const decisions = new Map<OpenDocument, Decision>();
  const tabs = (): OpenDocument[] => needs.documents.list().filter((tab) => tab.id === (id ?? tab.id));
  const undecided = (): OpenDocument | undefined =>
    tabs().find((tab) => tab.isUnsaved && decisions.get(tab)?.state !== tab.history.state);
  const isReadyToClose = (): boolean => needs.jobs.mustFinish(id).length === 0 && !undecided();

  do {
    for (const { label, ended } of needs.jobs.mustFinish(id)) {
      needs.notices.show('info', `${id ? 'Closing' : 'Quitting'} once this has finished: ${label}.`);
      await ended;
    }
    await needs.checkDisk();
    if (needs.jobs.mustFinish(id).length > 0) continue;
    const next = undecided();
    const decision = next && (await decide(needs, next));
    if (next && decision) decisions.set(next, decision);
    if (isReadyToClose()) await beforeClosing?.();
  } while (!isReadyToClose());

  const closing = tabs();
  for (const tab of closing) needs.documents.remove(tab);
  for (const tab of closing) await close(needs, tab, decisions.get(tab));
  await needs.sources.settled();
}

export function closeDocument(needs: Needs, id: string): Promise<void> {
  return closeTabs(needs, needs.documents.get(id).id);
}

/** Closes every tab, as for quitting. `beforeClosing` runs once no question is left, and what it changes is asked about too. */
export function closeAll(needs: Needs, beforeClosing?: () => Promise<void>): Promise<void> {
  return closeTabs(needs, undefined, beforeClosing);
}
