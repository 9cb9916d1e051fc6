import type { Engine } from './engine';
import type { OpenDocument } from './open-document';
import { save } from './saving';

/** Resolves once nothing would be lost that the user wants to keep. */
async function settle(engine: Engine, document: OpenDocument): Promise<void> {
  await engine.jobs.waitForWrites(document.id);
  if (!document.isDirty || !engine.isOpen(document)) return;
  const { id, name } = document;
  engine.host.emit('showDocument', { id });
  if (document.isStale) {
    const detail = 'They cannot be saved, because another program has overwritten the audio that they were made to.';
    await engine.host.ask({ message: `Close "${name}" and lose your changes?`, detail, answers: ["Don't Save"] });
    return;
  }
  const detail = 'Your changes will be lost if you do not save them.';
  if (
    (await engine.host.ask({ message: `Save the changes to "${name}"?`, detail, answers: ['Save', "Don't Save"] })) > 0
  )
    return;
  await engine.jobs.finishFor(id);
  await save(engine, id);
}

async function close(engine: Engine, document: OpenDocument): Promise<void> {
  if (!engine.isOpen(document)) return;
  engine.documents.delete(document.id);
  engine.host.emit('documentClosed', { id: document.id });
  await engine.jobs.finishFor(document.id);
  await document.discard();
  await engine.sources.settled();
}

export async function closeDocument(engine: Engine, id: string): Promise<void> {
  const document = engine.document(id);
  await settle(engine, document);
  await close(engine, document);
}

/** Nothing closes until every question has an answer, so that Cancel leaves all tabs as they were. */
export async function closeAll(engine: Engine): Promise<void> {
  const documents = [...engine.documents.values()];
  for (const document of documents) await settle(engine, document);
  for (const document of documents) await close(engine, document);
}

/** Asks nothing. A document with unsaved changes keeps its journal, and comes back at the next launch. */
export async function dispose(engine: Engine): Promise<void> {
  engine.isDisposed = true;
  await engine.jobs.cancelAll();
  await engine.peaks.dispose();
  await Promise.all(Object.values(engine.pools).map((pool) => pool.dispose()));
  engine.sources.release(engine.clipboard?.heldIds ?? []);
  engine.clipboard = null;
  for (const document of engine.documents.values())
    await (document.isDirty ? document.journal.close() : document.discard());
  engine.documents.clear();
  await engine.sources.dispose();
}
