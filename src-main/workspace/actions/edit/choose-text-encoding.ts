import type { EditResult } from '../../../api/document-views';
import type { FrameRange } from '../../../api/frame-range';
import { codePageNamed, type CodePage } from '../../../core/code-pages';
import { explain, RiffleError } from '../../../core/error';
import { setTextEncoding } from '../../../document/metadata-edits';
import type { WavMetadata } from '../../../wav/metadata/model';
import { textChanges } from '../../../wav/metadata/texts';
import type { OpenDocument } from '../../open-document';
import type { Services } from '../../services';

type Needs = Pick<Services, 'documents' | 'pools' | 'sources'>;

async function readIn({ pools, sources }: Needs, document: OpenDocument, codePage: CodePage): Promise<WavMetadata> {
  const { file, name, chunkSourceId = 0 } = document;
  if (file?.isImport) return pools.job.run('readImportedMetadata', { path: file.path, codePage });
  return (await sources.lendOne(chunkSourceId, ({ fd }) => pools.job.run('readWav', { fd, name, codePage }))).metadata;
}

/** Reads the file's text again in another code page, as one edit. */
export function chooseTextEncoding(
  needs: Needs,
  document: OpenDocument,
  selection: FrameRange,
  name: string,
): Promise<EditResult> {
  const [codePage, { state }] = [codePageNamed(name), document];
  const current = state.metadata.textEncoding?.codePage;
  if (!codePage) throw new RiffleError('bad-request', 'There is no such text encoding.');
  if (!current || !document.hasLegacyText)
    throw new RiffleError('bad-request', `All the text of "${document.name}" is Unicode.`);
  return needs.documents.whileLocked(document, `Reading "${document.name}"`, async (job) => {
    const [before, after] = await Promise.all([current, codePage].map((page) => readIn(needs, document, page))).catch(
      (error) => Promise.reject(explain(error, `read "${document.name}" again`)),
    );
    job.throwIfCancelled();
    return needs.documents.commit(
      document,
      setTextEncoding(state, selection, codePage, textChanges(before, after)),
      selection,
    );
  });
}
