import type { Edit } from '../../../api/calls/document-calls';
import type { EditResult } from '../../../api/document-views';
import type { FrameRange } from '../../../api/frame-range';
import { RiffleError } from '../../../core/error';
import { trim } from '../../../document/edits';
import type { OpenDocument } from '../../open-document';
import type { Services } from '../../services';

type Needs = Pick<Services, 'documents' | 'notices' | 'pools' | 'reader'>;

/** Removes the silence at both ends of a document. */
export function trimSilence(
  needs: Needs,
  document: OpenDocument,
  selection: FrameRange,
  { options }: Extract<Edit, { kind: 'trimSilence' }>,
): Promise<EditResult> {
  const { state, name } = document;
  return needs.documents.whileLocked(document, `Trimming silence from "${name}"`, async (job) => {
    const sound = await needs.reader.read(document, state, (audio) =>
      needs.pools.job.run('soundBounds', { audio, options }, job.part(1)),
    );
    job.throwIfCancelled();
    if (!sound)
      throw new RiffleError('all-silent', `All of "${name}" is below ${options.thresholdDb} dB. Lower the threshold.`);
    const change = trim(state, selection, sound, 'Trim Silence');
    if (change.splices?.length) return needs.documents.commit(document, change, selection);
    needs.notices.show('info', `"${name}" has no silence at either end.`);
    return needs.documents.commit(document, null, selection);
  });
}
