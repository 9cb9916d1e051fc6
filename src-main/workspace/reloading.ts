import { Cancelled, explain, RiffleError } from '../core/error';
import { wholeOf } from '../document/edits';
import { listMarkers } from '../document/markers';
import { listPieces, piecesOf } from '../document/pieces';
import { joinAll } from '../document/rope';
import type { Change } from '../document/state';
import type { Engine } from './engine';
import type { Job } from './jobs';
import type { OpenDocument } from './open-document';
import { documentOf } from './opening';
import { loadFile } from './source-opening';

/**
 * The old document's edits as one change to the new one. It exists when the same file was overwritten in place and
 * kept its shape, as happens when another program only edits a tag or touches the date.
 */
function carriedOver({ sources }: Engine, old: OpenDocument, fresh: OpenDocument): Change | null {
  const [before, after] = [old, fresh].map(({ start }) => sources.get(start.originalId ?? 0));
  if (!before?.isStale || before.stamp.identity !== after?.stamp.identity) return null;
  const shapes = [before, after].map(({ layout }) =>
    [layout.frameCount, layout.format.sampleRate, layout.format.channelCount].join(),
  );
  const { state } = old;
  const { initial } = old.history;
  if (shapes[0] !== shapes[1] || [...old.sourceIdsOf(state)].some((id) => id !== before.id && sources.isLost(id)))
    return null;
  const pieces = listPieces(state.pieces).map(({ sourceId, sourceStart, frameCount }) =>
    piecesOf(sourceId === before.id ? after.id : sourceId, sourceStart, frameCount),
  );
  const { tags, broadcast, timeReference, loops } = state.metadata;
  const cursor = { start: 0, end: 0 };
  return {
    label: 'Reapply Edits',
    from: cursor,
    to: cursor,
    replacements: [{ ...wholeOf(fresh.state), pieces: joinAll(pieces) }],
    format: state.format === initial.format ? undefined : state.format,
    removedMarkerIds: listMarkers(fresh.state.markers).map(({ id }) => id),
    addedMarkers: listMarkers(state.markers),
    metadata: {
      timeReference,
      loops,
      ...(tags !== initial.metadata.tags && { tags }),
      ...(broadcast !== initial.metadata.broadcast && { broadcast }),
    },
  };
}

async function settleEdits(engine: Engine, old: OpenDocument, fresh: OpenDocument): Promise<void> {
  const message = `Reload "${old.name}" from disk?`;
  const change = carriedOver(engine, old, fresh);
  if (!change) {
    await engine.host.ask({
      message,
      detail: 'Your unsaved changes and the undo history will be lost.',
      answers: ['Reload'],
    });
    return;
  }
  const detail =
    'The file is as long as it was, so your unsaved edits can be made to it again. ' +
    'Parts that you have put through an effect keep the sound that they have now.';
  if ((await engine.host.ask({ message, detail, answers: ['Reload and Keep Edits', 'Reload'] })) === 0)
    fresh.commit(change);
}

async function replace(engine: Engine, old: OpenDocument, path: string, job: Job): Promise<void> {
  const fresh = await documentOf(engine, await loadFile(engine, path, job), old.id);
  try {
    if (old.isDirty) await settleEdits(engine, old, fresh);
    job.throwIfCancelled();
    if (!engine.isOpen(old)) throw new Cancelled();
  } catch (error) {
    await fresh.discard();
    throw error;
  }
  fresh.followRevisionsOf(old);
  engine.documents.set(old.id, fresh);
  engine.publish(fresh);
  await fresh.journal.flush();
  await old.discard();
}

/** The tab keeps what it has until the file has been read again. */
export async function reloadDocument(engine: Engine, id: string): Promise<void> {
  await engine.suspectDisk();
  const old = engine.free(id);
  const { file, name } = old;
  if (!file) throw new RiffleError('no-file', `"${name}" has never been saved, so there is no file to reload.`);
  try {
    await engine.holding(old, { label: `Reloading "${name}"` }, (job) => replace(engine, old, file.path, job));
  } catch (error) {
    throw explain(error, `reload "${name}"`);
  }
}
