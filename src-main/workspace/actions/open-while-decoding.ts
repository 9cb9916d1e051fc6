import { Cancelled } from '../../core/error';
import type { OpenDocument } from '../open-document';
import type { Services } from '../services';
import type { LoadedFile } from '../sources/source-loader';
import { documentOf, newDocument, type DocumentNeeds } from '../new-document';

type Needs = DocumentNeeds & Pick<Services, 'jobs' | 'loader'>;

/**
 * Gives a long compressed file a tab at once, in which it can be seen and played. That provisional document stays locked,
 * and the decoded one takes over its tab. The tab goes if the decoding fails or is cancelled.
 */
export async function openWhileDecoding(needs: Needs, seekable: LoadedFile): Promise<OpenDocument> {
  const { documents, jobs, loader } = needs;
  const provisional = await newDocument(needs, seekable);
  const { id, name } = provisional;
  const opened = jobs
    .run({ label: `Opening "${name}"`, documentId: id }, async (job) => {
      const decoded = await documentOf(needs, await loader.load(seekable.file.path, job), id);
      if (!documents.isOpen(provisional)) {
        await decoded.discard();
        throw new Cancelled();
      }
      decoded.followRevisionsOf(provisional);
      documents.add(decoded);
      return decoded;
    })
    .finally(() => {
      if (documents.isOpen(provisional)) documents.remove(provisional);
      return provisional.discard();
    });
  provisional.lock = Promise.allSettled([opened]);
  documents.show(provisional);
  return opened;
}
