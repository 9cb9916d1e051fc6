import type { EditResult } from '../../../api/document-views';
import type { FrameRange } from '../../../api/frame-range';
import { RiffleError } from '../../../core/error';
import { convertedFormat } from '../../../document/converted-format';
import { overwrite, wholeOf } from '../../../document/edits';
import { piecesOf } from '../../../document/pieces';
import type { OpenDocument } from '../../open-document';
import type { Services } from '../../services';

type Needs = Pick<Services, 'documents' | 'renderer' | 'sources'>;

/** Reads a file as 24 bits in the low bytes. That is rendered to scratch, because a journal names a source by its file alone. */
export function readLowBytes(needs: Needs, document: OpenDocument, selection: FrameRange): Promise<EditResult> {
  const { lowAlignedAudio: layout, fileSource, name, state } = document;
  if (!layout || !fileSource)
    throw new RiffleError('no-audio', `"${name}" has no other reading. Undo any edits first.`);
  return needs.documents.whileLocked(document, `Reading "${name}"`, (job) => {
    const source = needs.sources.add(fileSource.readAs(name, layout));
    const audio = { pieces: piecesOf(source.id, 0, layout.frameCount), format: layout.format };
    const format = convertedFormat(state.format, { encoding: 's24' });
    return needs.sources.releaseAfter(source, () =>
      needs.renderer.render(job, { document, audio, chain: {}, target: format }, (pieces) =>
        needs.documents.commit(
          document,
          { ...overwrite(selection, wholeOf(state), pieces, 'Read as 24-Bit'), format },
          selection,
        ),
      ),
    );
  });
}
