import type { EditResult } from '../../../api/document-views';
import type { FrameRange } from '../../../api/frame-range';
import { remove } from '../../../document/edits';
import { frameCountOf, slicePieces, type Pieces } from '../../../document/pieces';
import { joinAll } from '../../../document/rope';
import type { OpenDocument } from '../../open-document';
import type { Services } from '../../services';

type Needs = Pick<Services, 'documents' | 'host' | 'renderer'>;

/**
 * Removes the selection, with a crossfade if the preferences ask for one. The crossfade is centred on the join and
 * uses some of the removed audio, so the length is the same as without it.
 */
export function deleteSelection(
  { documents, host, renderer }: Needs,
  document: OpenDocument,
  selection: FrameRange,
  label: string,
): EditResult | Promise<EditResult> {
  const { state } = document;
  const { start, end } = selection;
  const change = remove(state, selection, [selection], label);
  const wantedFrames = Math.round((host.preferences().crossfadeMs * state.format.sampleRate) / 2000);
  const half = Math.min(wantedFrames, start, frameCountOf(state.pieces) - end);
  if (half <= 0) return documents.commit(document, change, selection);
  const around = (frame: number): Pieces => slicePieces(state.pieces, frame - half, frame + half);
  const audio = { pieces: joinAll([around(start), around(end)]), format: state.format };
  return documents.whileLocked(document, `Crossfading "${document.name}"`, (job) =>
    renderer.render(job, { document, audio, chain: { crossfade: true } }, (pieces) => {
      const replacements = [{ start: start - half, end: end + half, pieces }];
      return documents.commit(document, { ...change, replacements }, selection);
    }),
  );
}
