import { Cancelled, explain, RiffleError } from '../../core/error';
import { wholeOf } from '../../document/edits';
import { listMarkers } from '../../document/markers';
import { frameCountOf, piecesOf, sourceIdsOf } from '../../document/pieces';
import { StandIn, substitute } from '../../document/stand-in';
import type { Change } from '../../document/state';
import type { Engine } from '../services';
import type { Job } from '../../workers/jobs';
import type { OpenDocument } from '../open-document';
import { documentOf } from './open';
import { loadFile } from '../sources/source-loader';

/**
 * The old document's edits as one change to the new one. It exists when the file was overwritten and kept its shape,
 * as happens when another program only edits a tag.
 */
function carriedOver({ sources }: Engine, old: OpenDocument, fresh: OpenDocument): Change | null {
  const [before, after] = [old.fileSource, fresh.fileSource];
  if (!old.loss || before?.status !== 'overwritten' || !after) return null;
  const { saved: initial, state } = old;
  const shapes = [initial, fresh.state].map(({ pieces, format }) =>
    [frameCountOf(pieces), format.sampleRate, format.channelCount].join(),
  );
  const isLost = (id: number): boolean => id !== after.id && sources.isLost(id);
  // The new file has the audio that was saved in the old one, and the audio that was read from the old one.
  const inOldFile = [initial.pieces, piecesOf(before.id, 0, frameCountOf(initial.pieces))];
  const pieces = substitute(
    state.pieces,
    inOldFile.map((audio) => new StandIn(after.id, audio)),
    isLost,
  );
  if (shapes[0] !== shapes[1] || [...sourceIdsOf(pieces)].some(isLost)) return null;
  const { tags, broadcast, timeReference, loops } = state.metadata;
  const cursor = { start: 0, end: 0 };
  return {
    label: 'Reapply Edits',
    from: cursor,
    to: cursor,
    replacements: [{ ...wholeOf(fresh.state), pieces }],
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
    const detail = old.isDirty
      ? 'Your unsaved changes and the undo history will be lost.'
      : 'This tab may have the only copy of the audio as it was. To keep that, cancel and choose Save As.';
    await engine.host.ask({ message, detail, answers: ['Reload'] });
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
    if (old.isUnsaved) await settleEdits(engine, old, fresh);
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
