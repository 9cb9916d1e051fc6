import { sourceIdsOf } from '../../document/pieces';
import { stampAt } from '../../files/file-stamp';
import { isReadOnly } from '../../files/safe-file';
import type { Engine } from '../services';
import type { OpenDocument } from '../open-document';
import { rescueUnlinked } from './back-up-unlinked';
import type { Source } from './source';
import { checkSource } from './source-check';

/** Sets `disk` and `isReadOnly`, unless a save has given the document another file meanwhile. */
export async function checkFile({ digests }: Engine, document: OpenDocument): Promise<void> {
  const { file, name } = document;
  if (!file) return;
  const known = { ...file.stamp, digest: file.stamp.digest ?? document.fileSource?.stamp.digest };
  const now = await stampAt(file.path, file.stamp).catch(() => null);
  const comparison = now && (await digests.compare(known, now, file.path, name).catch(() => null));
  const readOnly = now !== null && (await isReadOnly(file.path).catch(() => false));
  if (document.file !== file) return;
  document.isReadOnly = readOnly;
  document.disk = !comparison ? 'missing' : comparison === 'different' ? 'changed' : 'unchanged';
  if (now && document.disk === 'unchanged') {
    document.file = { ...file, stamp: { ...now, digest: comparison === 'same' ? known.digest : undefined } };
  }
}

/** Audio that was copied from a lost source stays on the clipboard if the tab that it came from was saved. */
function checkClipboard(engine: Engine): void {
  const { clipboard, sources } = engine;
  const lostId = clipboard && [...sourceIdsOf(clipboard.pieces)].find(sources.isLost);
  if (!clipboard || !lostId) return;
  for (const document of engine.documents.values()) {
    const pieces = document.withStandIns(clipboard.pieces);
    if (![...sourceIdsOf(pieces)].some(sources.isLost)) return engine.setClipboard({ ...clipboard, pieces });
  }
  // Audio whose drive is away can be pasted again once that is back.
  if (sources.get(lostId)?.status === 'missing') return;
  engine.setClipboard(null);
  engine.notify('warning', 'The clipboard was emptied, because another program overwrote the file that it came from.');
}

function isSpare(engine: Engine, source: Source): boolean {
  if (source.isScratch || source.isUnlinked) return false;
  const holders = [...engine.documents.values()].filter(({ heldIds }) => heldIds.has(source.id));
  if (holders.length === 0 || engine.isAwaited(source.id)) return false;
  const isCopied = engine.clipboard?.heldIds.has(source.id);
  if (isCopied && !holders.some((holder) => holder.canDoWithout(source, engine.clipboard?.pieces))) return false;
  return holders.every((holder) => holder.canDoWithout(source));
}

/** An open descriptor keeps audio alive if its file is deleted, but also keeps the system from ejecting its drive. */
async function openOrClose(engine: Engine, source: Source): Promise<void> {
  source.isSpare = isSpare(engine, source);
  const { sources } = engine;
  if (source.isSpare) return sources.closeIfIdle(source);
  if (sources.isLost(source.id) || sources.isPaused(source)) return;
  // The next check finds out why, if it does not open.
  await sources.inspect(source, () => sources.open(source)).catch((error) => (source.readFault = error));
}

/** Looks for what other programs have done to the files in use, and makes safe what they have put at risk. */
export async function checkDisk(engine: Engine): Promise<void> {
  const { sources } = engine;
  const statusOf = ({ disk, isReadOnly, loss }: OpenDocument): string => JSON.stringify([disk, isReadOnly, loss]);
  const before = new Map([...engine.documents.values()].map((document) => [document, statusOf(document)]));
  // No other program has reason to touch audio that Riffle made, so that is checked only after a failed read.
  for (const source of sources.list())
    if (source.origin !== null || source.readFault) await checkSource(engine, source);
  for (const [document, status] of before) {
    // A save under way replaces the file a moment before it records that.
    if (!document.hold) await checkFile(engine, document);
    if (statusOf(document) !== status) engine.publish(document);
  }
  if (engine.isDisposed) return;
  checkClipboard(engine);
  for (const source of sources.list()) await openOrClose(engine, source);
  for (const document of engine.documents.values()) {
    document.updateJournal();
    if (!document.journal.isLive) continue;
    for (const source of sources.list()) if (document.heldIds.has(source.id)) void engine.digests.learn(source);
  }
  await rescueUnlinked(engine);
}
