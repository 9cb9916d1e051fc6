import type { EditResult } from '../../../api/document-views';
import type { FrameRange } from '../../../api/frame-range';
import { channelLayoutOf, convertedFormat, layoutAfter } from '../../../document/converted-format';
import { AT_START, insert } from '../../../document/edits';
import { remixMetadata } from '../../../document/follow-metadata';
import { initialState } from '../../../document/state';
import { planRemix } from '../../../effects/remix';
import { writableFormat } from '../../../wav/format';
import { NO_METADATA } from '../../../wav/metadata/model';
import { hasSameShape, insertClip, insertConverted, type Insertion } from '../../insert-clip';
import { storeOpening } from '../../journal/journal-format';
import type { OpenDocument } from '../../open-document';
import type { Services } from '../../services';

type Needs = Pick<Services, 'clipboard' | 'documents' | 'renderer' | 'sources'>;

function pasteConverted(needs: Needs, insertion: Insertion): Promise<EditResult> {
  const { document } = insertion;
  return needs.clipboard.lend((clip) =>
    needs.documents.whileLocked(document, `Pasting into "${document.name}"`, (job) =>
      insertConverted(needs, insertion, clip, job),
    ),
  );
}

export function paste(needs: Needs, document: OpenDocument, selection: FrameRange): EditResult | Promise<EditResult> {
  const clip = needs.clipboard.readable();
  const insertion = { document, selection, range: selection, label: 'Paste' };
  const fits = !clip.channels && hasSameShape(clip.format, document.state.format);
  return fits ? insertClip(needs, insertion, clip) : pasteConverted(needs, insertion);
}

/** Opens the clipboard as a new, untitled document. */
export async function pasteAsNew(needs: Needs): Promise<void> {
  const clip = needs.clipboard.readable();
  const names = new Set(needs.documents.list().map(({ name }) => name));
  let name = 'Untitled';
  for (let count = 2; names.has(name); count++) name = `Untitled ${count}`;
  const picked = clip.channels && planRemix(channelLayoutOf(clip.format), clip.channels);
  const format = convertedFormat(writableFormat(clip.format), { layout: picked ? layoutAfter(picked) : undefined });
  const named = { ...NO_METADATA, tracks: clip.tracks };
  const initial = initialState(null, format, picked ? { ...named, ...remixMetadata(named, picked) } : named);
  const start = { type: 'start', name, originalId: null, format, opening: storeOpening(initial) } as const;
  const document = needs.documents.create(start, initial);
  if (!picked) document.commit(insert(document.state, AT_START, clip, 'Paste'));
  needs.documents.show(document);
  if (picked) await pasteConverted(needs, { document, selection: AT_START, range: AT_START, label: 'Paste' });
}
