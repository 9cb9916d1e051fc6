import { basename } from 'node:path';
import type { EditResult } from '../../../api/document-views';
import type { FrameRange } from '../../../api/frame-range';
import { Cancelled, explain, RiffleError } from '../../../core/error';
import { clamped, type Clip } from '../../../document/edits';
import { frameCountOf, piecesOf } from '../../../document/pieces';
import type { Marker } from '../../../wav/metadata/model';
import type { Job } from '../../../workers/jobs';
import { AUDIO_FILTERS } from '../../file-dialogs';
import { convertClip, hasSameShape, insertClip, insertConverted, type Insertion } from '../../insert-clip';
import { INCLUDE_UNCERTAIN_LABEL, type OpenDocument } from '../../open-document';
import type { Services } from '../../services';
import type { Source } from '../../sources/source';
import { withRenders, type Render } from '../../with-renders';

export type Needs = Pick<
  Services,
  'backups' | 'documents' | 'host' | 'loader' | 'notices' | 'renderer' | 'sources' | 'unsavedFolder'
>;

function atEnd(document: OpenDocument, selection: FrameRange, label: string): Insertion {
  const end = frameCountOf(document.state.pieces);
  return { document, selection: clamped(selection, document.state), range: { start: end, end }, label };
}

/** Copies a take to the unsaved folder, so that later changes to its file do not matter. With no room, it is read in place. */
async function backUpTake(needs: Needs, source: Source, job: Job): Promise<void> {
  try {
    await needs.backups.backUp(source, job, { mayLink: false });
  } catch (error) {
    if (error instanceof Cancelled || source.status !== 'ready') throw error;
    const { message } = explain(error, `copy "${source.name}" to ${needs.unsavedFolder.path}`);
    needs.notices.show('warning', `${message} Leave "${source.name}" as it is until you have saved.`);
  }
}

/** Makes an edit from a file's clip, which has the document's rate and channels. */
type PlaceClip<Result> = (clip: Clip, render: Render) => Result | Promise<Result>;

/** Lends `place` the audio and markers of a file. `take` is given for a recording, with the markers that its file may lack. */
export function withFileClip<Result>(
  needs: Needs,
  document: OpenDocument,
  { path, take }: { path: string; take?: { markers: readonly Marker[] } },
  place: PlaceClip<Result>,
): Promise<Result> {
  const name = basename(path);
  return needs.documents.whileLocked(document, `Adding "${name}" to "${document.name}"`, async (job) => {
    const loaded = await needs.loader
      .load(path, job)
      .catch((error) => Promise.reject(explain(error, `open "${name}"`)));
    return needs.sources.releaseAfter(loaded.source, (source) =>
      withRenders(needs, document, job, async (render) => {
        const { format, frameCount } = source.layout;
        if (frameCount === 0) throw new RiffleError('no-audio', `"${name}" has no audio to add.`);
        for (const warning of loaded.file.summary.warnings) needs.notices.show('warning', `"${name}": ${warning}`);
        const stored = loaded.wav.metadata.markers;
        const markers = stored.length === 0 && take ? take.markers : stored;
        const clip = { pieces: piecesOf(source.id, 0, frameCount), markers, format };
        const target = document.state.format;
        if (!hasSameShape(format, target)) return place(await convertClip(clip, target, render), render);
        if (take) await backUpTake(needs, source, job);
        job.throwIfCancelled();
        return place(clip, render);
      }),
    );
  });
}

export async function appendFile(needs: Needs, id: string, selection: FrameRange): Promise<EditResult> {
  needs.documents.editable(id);
  const [path] = await needs.host.chooseFiles({ title: 'Append File', filters: AUDIO_FILTERS, multiple: false });
  const insertion = atEnd(needs.documents.editable(id), selection, 'Append File');
  return withFileClip(needs, insertion.document, { path }, (clip) => insertClip(needs, insertion, clip));
}

/**
 * Appends the bytes of a damaged file that might be audio. They are rendered to scratch, because a journal names a
 * source by its file alone, and reading that file again would leave them out.
 */
export function includeUncertainAudio(needs: Needs, id: string, selection: FrameRange): Promise<EditResult> {
  const document = needs.documents.editable(id);
  const { uncertainAudio: layout, fileSource, name } = document;
  if (!layout || !fileSource) throw new RiffleError('no-audio', `"${name}" has nothing more that might be audio.`);
  return needs.documents.whileLocked(document, `Adding to "${name}"`, (job) => {
    const source = needs.sources.add(fileSource.readAs(name, layout));
    const clip = { pieces: piecesOf(source.id, 0, layout.frameCount), markers: [], format: layout.format };
    const insertion = atEnd(document, selection, INCLUDE_UNCERTAIN_LABEL);
    return needs.sources.releaseAfter(source, () => insertConverted(needs, insertion, clip, job));
  });
}
