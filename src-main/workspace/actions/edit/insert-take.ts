// Puts a finished take into a document: as it is for Record into This File, and with joins for Punch and Roll.
import type { EditResult } from '../../../api/document-views';
import type { FrameRange } from '../../../api/frame-range';
import { RiffleError } from '../../../core/error';
import { clamped, insert, type Clip } from '../../../document/edits';
import { frameCountOf, silence, slicePieces, type Pieces } from '../../../document/pieces';
import { joinAll } from '../../../document/rope';
import type { Punch } from '../../../recording/take-delivery';
import type { Marker } from '../../../wav/metadata/model';
import { insertClip } from '../../insert-clip';
import type { OpenDocument } from '../../open-document';
import type { Services } from '../../services';
import type { Render } from '../../with-renders';
import { withFileClip, type Needs as FileNeeds } from './insert-file';

type Needs = FileNeeds & Pick<Services, 'pools' | 'reader'>;

const CROSSFADE_SECONDS = 0.01;
/** How much of the lead-in is looked for in the take, and how far to each side of where the clocks put it. */
const SOUGHT_SECONDS = 2;
const SEARCH_SECONDS = 0.5;

/** It waits for any running job, since a take must never be refused. */
async function placeTake(
  needs: Needs,
  id: string,
  file: { path: string; take: { markers: readonly Marker[] } },
  place: (document: OpenDocument, clip: Clip, render: Render) => EditResult | Promise<EditResult>,
): Promise<EditResult> {
  const result = await needs.documents.whenUnlocked(id, () => {
    const document = needs.documents.editable(id);
    return withFileClip(needs, document, file, (clip, render) => place(document, clip, render));
  });
  await needs.documents.find(id)?.journal.flush();
  needs.host.emit('showDocument', { id, selection: result.selection });
  return result;
}

export function insertRecording(
  needs: Needs,
  id: string,
  path: string,
  given: FrameRange,
  markers: readonly Marker[],
): Promise<EditResult> {
  return placeTake(needs, id, { path, take: { markers } }, (document, clip) => {
    const range = clamped(given, document.state);
    return insertClip(needs, { document, selection: range, range, label: 'Record' }, clip);
  });
}

/** Finds the end of the lead-in in the take itself. Null if the microphone did not hear it, as with headphones. */
async function findLeadInEnd(
  needs: Needs,
  document: OpenDocument,
  { leadIn, take, expectedFrame }: { leadIn: Pieces; take: Pieces; expectedFrame: number },
): Promise<number | null> {
  const { format } = document.state;
  const [referenceFrames, reach] = [frameCountOf(leadIn), Math.round(SEARCH_SECONDS * format.sampleRate)];
  if (referenceFrames === 0) return null;
  const margin = silence(referenceFrames + reach);
  const around = slicePieces(
    joinAll([margin, take, margin]),
    expectedFrame,
    expectedFrame + referenceFrames + 2 * reach,
  );
  const delay = await needs.reader.query(document, { pieces: joinAll([leadIn, around]), format }, (audio) =>
    needs.pools.job.run('findDelay', { audio, referenceFrames }),
  );
  return delay === null ? null : expectedFrame - reach + delay;
}

/**
 * Replaces the selection, or everything from the cursor on, with what was recorded after the lead-in. Resolves to how
 * many seconds later than expected the lead-in ended in the take, or to null if it could not be heard there.
 */
export async function punchIn(
  needs: Needs,
  id: string,
  path: string,
  given: FrameRange,
  punch: Punch,
): Promise<number | null> {
  let lateSeconds: number | null = null;
  await placeTake(needs, id, { path, take: punch }, async (document, { pieces: take, markers }, render) => {
    const { state } = document;
    const framesIn = (seconds: number): number => Math.round(seconds * state.format.sampleRate);
    const selection = clamped(given, state);
    const [oldFrames, takeFrames] = [frameCountOf(state.pieces), frameCountOf(take)];
    const { start } = selection;
    const end = selection.end > start ? selection.end : oldFrames;
    const old = (from: number, to: number): Pieces => slicePieces(state.pieces, Math.max(0, from), to);

    const expectedFrame = Math.max(0, Math.min(takeFrames, framesIn(punch.punchSeconds)));
    const leadIn = old(start - framesIn(Math.min(SOUGHT_SECONDS, punch.leadInSeconds)), start);
    const heardFrame = await findLeadInEnd(needs, document, { leadIn, take, expectedFrame });
    if (heardFrame !== null) lateSeconds = heardFrame / state.format.sampleRate - punch.punchSeconds;
    const first = Math.max(0, heardFrame ?? expectedFrame);
    if (first >= takeFrames) throw new RiffleError('no-audio', 'Nothing was recorded after the lead-in.');

    // Each crossfade ends at its join, so none of the old audio is left after the first, and none changes after the second.
    const fadeIn = Math.min(framesIn(CROSSFADE_SECONDS), start, first);
    const fadeOut = end < oldFrames ? Math.min(framesIn(CROSSFADE_SECONDS), end - start, takeFrames - first) : 0;
    const crossfade = async (from: Pieces, to: Pieces): Promise<Pieces> =>
      from && render({ pieces: joinAll([from, to]) }, { crossfade: true });
    const pieces = joinAll([
      await crossfade(old(start - fadeIn, start), slicePieces(take, first - fadeIn, first)),
      slicePieces(take, first, takeFrames - fadeOut),
      await crossfade(slicePieces(take, takeFrames - fadeOut, takeFrames), old(end - fadeOut, end)),
    ]);
    const clip = {
      pieces: slicePieces(take, first, takeFrames),
      markers: markers
        .filter((marker) => marker.start >= first)
        .map((marker) => ({ ...marker, start: marker.start - first })),
    };
    const change = insert(state, { start, end }, clip, 'Punch and Roll');
    const replacements = [{ start: start - fadeIn, end, pieces }];
    return needs.documents.commit(document, { ...change, from: selection, replacements }, selection);
  });
  return lateSeconds;
}
