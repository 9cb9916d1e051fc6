import type { EditResult } from '../../../api/document-views';
import type { FrameRange } from '../../../api/frame-range';
import { AT_START, insert } from '../../../document/edits';
import { initialState } from '../../../document/state';
import { writableFormat } from '../../../wav/format';
import { NO_METADATA } from '../../../wav/metadata/model';
import { hasSameShape, insertClip, insertConverted } from '../../insert-clip';
import type { OpenDocument } from '../../open-document';
import type { Services } from '../../services';

type Needs = Pick<Services, 'clipboard' | 'documents' | 'renderer' | 'sources'>;

export function paste(needs: Needs, document: OpenDocument, selection: FrameRange): EditResult | Promise<EditResult> {
  const clip = needs.clipboard.readable();
  const insertion = { document, selection, range: selection, label: 'Paste' };
  if (hasSameShape(clip.format, document.state.format)) return insertClip(needs, insertion, clip);
  needs.sources.retain(clip.retainedIds);
  return needs.documents
    .whileLocked(document, `Pasting into "${document.name}"`, (job) => insertConverted(needs, insertion, clip, job))
    .finally(() => needs.sources.release(clip.retainedIds));
}

/** Opens the clipboard as a new, untitled document. */
export function pasteAsNew(needs: Pick<Needs, 'clipboard' | 'documents'>): void {
  const clip = needs.clipboard.readable();
  const names = new Set(needs.documents.list().map(({ name }) => name));
  let name = 'Untitled';
  for (let count = 2; names.has(name); count++) name = `Untitled ${count}`;
  const format = writableFormat(clip.format);
  const start = { type: 'start', name, originalId: null, format } as const;
  const document = needs.documents.create(start, initialState(null, format, NO_METADATA));
  document.commit(insert(document.state, AT_START, clip, 'Paste'));
  needs.documents.show(document);
}
