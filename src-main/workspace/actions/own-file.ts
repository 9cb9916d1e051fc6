import { RiffleError } from '../../core/error';
import { checkReplaceable } from '../../files/file-users';
import type { DocumentFile, OpenDocument } from '../open-document';
import type { Services } from '../services';
import type { Source } from '../sources/source';

export interface OwnFile {
  readonly document: OpenDocument;
  readonly file: DocumentFile;
  /** The sources that read the file, for this tab or for anything else. */
  readonly readers: readonly Source[];
}

/** A document's file, for renaming or removing it. Throws unless it is on the disk as the document knows it. */
export async function findOwnFile(
  needs: Pick<Services, 'checkDisk' | 'documents' | 'sources'>,
  id: string,
): Promise<OwnFile> {
  await needs.checkDisk();
  const document = needs.documents.unlocked(id);
  const { file, name, disk } = document;
  if (!file) throw new RiffleError('no-file', `"${name}" has never been saved, so it has no file.`);
  if (disk === 'missing') throw new RiffleError('ENOENT', `"${name}" has been moved or deleted. Save it first.`);
  if (disk === 'changed') throw new RiffleError('changed', `Another program has changed "${name}". Reload it first.`);
  const users = await checkReplaceable(file.path);
  return { document, file, readers: needs.sources.list().filter((source) => users.includes(source)) };
}
