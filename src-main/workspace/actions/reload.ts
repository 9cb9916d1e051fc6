import type { RawFormat } from '../../api/raw-format';
import { Cancelled, explain, RiffleError } from '../../core/error';
import { retimingBetween } from '../../core/retiming';
import { AT_START, wholeOf } from '../../document/edits';
import { listMarkers } from '../../document/markers';
import { frameCountOf, piecesOf, sourceIdsOf } from '../../document/pieces';
import { StandIn, substitute } from '../../document/stand-in';
import type { Change } from '../../document/state';
import type { Job } from '../../workers/jobs';
import { documentOf } from '../new-document';
import type { DocumentFile, OpenDocument } from '../open-document';
import type { Services } from '../services';
import type { SourceRegistry } from '../sources/source-registry';

type Needs = Pick<
  Services,
  'checkDisk' | 'comparer' | 'documents' | 'host' | 'loader' | 'peaks' | 'shutdown' | 'sources'
>;

/** The parts of the metadata that come from the new file, unless the user has changed them. */
const EDITABLE_KEYS = ['tags', 'broadcast', 'production', 'tracks', 'cover', 'textEncoding', 'instrument'] as const;

/**
 * The old document's edits as one change to the new one. Null unless the file was overwritten and has the
 * same length, rate and channels, as happens when another program only edits a tag.
 */
function editsAsOneChange(sources: SourceRegistry, old: OpenDocument, fresh: OpenDocument): Change | null {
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
  const { timeReference, recordedAt, loops, anchors } = state.metadata;
  const edited = EDITABLE_KEYS.filter((key) => state.metadata[key] !== initial.metadata[key]);
  return {
    label: 'Reapply Edits',
    from: AT_START,
    to: AT_START,
    replacements: [{ ...wholeOf(fresh.state), pieces }],
    format: state.format === initial.format ? undefined : state.format,
    removedMarkerIds: listMarkers(fresh.state.markers).map(({ id }) => id),
    addedMarkers: listMarkers(state.markers),
    metadata: {
      timeReference,
      recordedAt,
      loops,
      anchors,
      retiming: retimingBetween(initial.metadata.retiming, state.metadata.retiming),
      ...Object.fromEntries(edited.map((key) => [key, state.metadata[key]])),
    },
  };
}

async function askAboutEdits(needs: Needs, old: OpenDocument, fresh: OpenDocument): Promise<void> {
  const message = `Reload "${old.name}" from disk?`;
  const change = editsAsOneChange(needs.sources, old, fresh);
  if (!change) {
    const detail = old.isDirty
      ? 'Your unsaved changes and the undo history will be lost.'
      : 'This tab may have the only copy of the audio as it was. To keep that, cancel and choose Save As.';
    await needs.host.ask({ message, detail, answers: ['Reload'] });
    return;
  }
  const detail =
    'The file is as long as it was, so your unsaved edits can be made to it again. ' +
    'Parts that you have put through an effect, other than a plain change of level, keep the sound that they have now.';
  if ((await needs.host.ask({ message, detail, answers: ['Reload and Keep Edits', 'Reload'] })) === 0)
    fresh.commit(change);
}

async function replaceDocument(needs: Needs, old: OpenDocument, { path, raw }: DocumentFile, job: Job): Promise<void> {
  const fresh = await documentOf(needs, await needs.loader.load(path, job, { raw }), old.id);
  try {
    if (old.isUnsaved) await askAboutEdits(needs, old, fresh);
    job.throwIfCancelled();
    if (!needs.documents.isOpen(old)) throw new Cancelled();
  } catch (error) {
    await fresh.discard();
    throw error;
  }
  fresh.followRevisionsOf(old);
  needs.documents.add(fresh);
  await fresh.journal.flush();
  await old.discard();
}

/** Reads a document's file again: a raw one in `raw`, if that is given. The tab stays as it is unless that succeeds. */
export async function reloadDocument(needs: Needs, id: string, raw?: RawFormat): Promise<void> {
  await needs.checkDisk();
  const old = needs.documents.unlocked(id);
  const { file, name } = old;
  if (!file) throw new RiffleError('no-file', `"${name}" has never been saved, so there is no file to reload.`);
  if (raw && !file.raw) throw new RiffleError('bad-request', `"${name}" has a header, which gives its format.`);
  try {
    await needs.documents.whileLocked(old, `Reloading "${name}"`, (job) =>
      replaceDocument(needs, old, { ...file, raw: raw ?? file.raw }, job),
    );
  } catch (error) {
    throw explain(error, `reload "${name}"`);
  }
}
