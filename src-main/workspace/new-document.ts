import { basename } from 'node:path';
import { openingState } from '../conversion/wav-file';
import { Cancelled } from '../core/error';
import { storeOpening } from './journal/journal-format';
import type { OpenDocument } from './open-document';
import type { Services } from './services';
import { checkFile } from './sources/disk-check';
import type { LoadedFile } from './sources/source-loader';

export type DocumentNeeds = Pick<Services, 'comparer' | 'documents' | 'peaks' | 'shutdown' | 'sources'>;

/** Makes a document of a loaded file, and takes over the caller's reference to its source. It has no tab yet. */
export function newDocument(needs: DocumentNeeds, loaded: LoadedFile, id?: string): Promise<OpenDocument> {
  const { wav, file, format } = loaded;
  return needs.sources.releaseAfter(loaded.source, (source) => {
    if (needs.shutdown.aborted) throw new Cancelled();
    const initial = openingState(source.id, wav, format);
    const opening = storeOpening(initial);
    const start = { type: 'start', name: basename(file.path), originalId: source.id, format, opening } as const;
    const document = needs.documents.create(start, initial, id);
    document.setFile(file);
    needs.peaks.start(source);
    return document;
  });
}

/** As `newDocument`, and also finds out whether the file is read-only, or has changed since it was loaded. */
export async function documentOf(needs: DocumentNeeds, loaded: LoadedFile, id?: string): Promise<OpenDocument> {
  const document = await newDocument(needs, loaded, id);
  await checkFile(needs.comparer, document);
  return document;
}
