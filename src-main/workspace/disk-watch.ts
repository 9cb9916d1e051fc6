import { isReadOnly } from '../document/safe-file';
import type { Engine } from './engine';
import { sameContent, stampAt, stampOf } from './file-stamp';
import { keepSource } from './keeping';
import type { OpenDocument } from './open-document';
import type { Source } from './source';

/** Each source is tried once, since a second try would only fail and say so again. */
const rescued = new WeakSet<Source>();

async function checkSource(engine: Engine, source: Source): Promise<void> {
  await engine.sources.lend([source.id], async (table) => {
    const now = await stampOf([...table.values()][0].fd, source.stamp).catch(() => null);
    // A drive that cannot be read may come back. Until then each read fails by itself.
    if (!now) return;
    if (sameContent(now, source.stamp)) source.stamp = now;
    else source.isStale = true;
    if (source.isScratch) return;
    const named = await stampAt(source.path, now).catch(() => null);
    source.isAdrift = !source.isScratch && !(named && sameContent(named, now));
  });
}

/** Sets `disk` and `isReadOnly`, unless a save has given the document another file meanwhile. */
export async function checkFile(document: OpenDocument): Promise<void> {
  const { file } = document;
  if (!file) return;
  const now = await stampAt(file.path, file.stamp).catch(() => null);
  const readOnly = now !== null && (await isReadOnly(file.path).catch(() => false));
  if (document.file !== file) return;
  document.isReadOnly = readOnly;
  document.disk = !now ? 'missing' : sameContent(now, file.stamp) ? 'unchanged' : 'changed';
  if (now && document.disk === 'unchanged') document.file = now === file.stamp ? file : { ...file, stamp: now };
}

/** Audio whose file was replaced or deleted lives on in its descriptor, which a crash would close. */
function rescueAdrift(engine: Engine): void {
  for (const document of engine.documents.values()) {
    if (!document.journal.isLive || document.hold) continue;
    for (const id of document.heldIds) {
      const source = engine.sources.get(id);
      if (!source?.isAdrift || source.isStale || rescued.has(source)) continue;
      rescued.add(source);
      const { name } = source.layout;
      engine.jobs
        .run({ label: `Keeping the audio of "${name}"`, documentId: document.id }, (job) =>
          keepSource(engine, source, job),
        )
        .catch((error) => engine.report(error, `keep a copy of "${name}" in case of a crash`));
    }
  }
}

/** Looks for what other programs have done to the open files. */
export async function checkDisk(engine: Engine): Promise<void> {
  const statusOf = (document: OpenDocument): string => [document.disk, document.isReadOnly, document.isStale].join();
  const before = new Map([...engine.documents.values()].map((document) => [document, statusOf(document)]));
  for (const source of engine.sources.list()) {
    if (!source.isOwn && !engine.sources.isLost(source.id)) await checkSource(engine, source);
  }
  for (const [document, status] of before) {
    // A save under way replaces the file a moment before it records that.
    if (!document.hold) await checkFile(document);
    if (statusOf(document) !== status) engine.publish(document);
  }
  if (engine.isDisposed) return;
  if ([...(engine.clipboard?.heldIds ?? [])].some((id) => engine.sources.isLost(id))) {
    engine.setClipboard(null);
    engine.notify(
      'warning',
      'The clipboard was emptied, because another program overwrote the file that it came from.',
    );
  }
  rescueAdrift(engine);
}
