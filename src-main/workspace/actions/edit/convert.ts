import type { Edit } from '../../../api/calls/document-calls';
import type { EditResult } from '../../../api/document-views';
import type { FrameRange } from '../../../api/frame-range';
import { planConversion } from '../../../document/converted-format';
import { wholeOf } from '../../../document/edits';
import { scaleRange } from '../../../document/follow-metadata';
import type { Change } from '../../../document/state';
import { checkLimit } from '../../../wav/limits';
import type { OpenDocument } from '../../open-document';
import type { Services } from '../../services';

type Needs = Pick<Services, 'documents' | 'renderer'>;

/** Changes a document's rate, channels or encoding. A new encoding alone renders nothing: the save does the rounding. */
export function convert(
  needs: Needs,
  document: OpenDocument,
  selection: FrameRange,
  edit: Extract<Edit, { kind: 'convert' }>,
): EditResult | Promise<EditResult> {
  const { state, name } = document;
  const from = state.format;
  if (Array.isArray(edit.channels)) checkLimit('channels', edit.channels.length, name);
  const { format, remix, metadata } = planConversion(state, edit);
  if (edit.encoding) document.acceptsPcm = true;
  if (format === from) return needs.documents.commit(document, null, selection);

  const resamples = format.sampleRate !== from.sampleRate;
  const label = remix ? 'Convert Channels' : resamples ? 'Convert Sample Rate' : 'Convert Bit Depth';
  const change: Change = {
    label,
    from: selection,
    to: scaleRange(selection, from.sampleRate, format.sampleRate),
    format,
    metadata,
  };
  if (!remix && !resamples) return needs.documents.commit(document, change, selection);
  const request = { document, audio: state, chain: { remix }, target: format };
  return needs.documents.whileLocked(document, `Converting "${name}"`, (job) =>
    needs.renderer.render(job, request, (pieces) =>
      needs.documents.commit(document, { ...change, replacements: [{ ...wholeOf(state), pieces }] }, selection),
    ),
  );
}
