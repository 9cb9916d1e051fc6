import type { Services } from '../services';

type Needs = Pick<Services, 'clipboard' | 'documents' | 'jobs' | 'peaks' | 'pools' | 'sources'>;

/**
 * Stops all work and asks nothing. A tab that is not saved keeps its journal, and comes back at the next launch.
 * `lastDiskCheck` is a check that may still be running. It is awaited once its workers have been stopped.
 */
export async function shutDown(needs: Needs, lastDiskCheck: Promise<void>): Promise<void> {
  await needs.jobs.cancelFor();
  await needs.peaks.dispose();
  await Promise.all(Object.values(needs.pools).map((pool) => pool.dispose()));
  await lastDiskCheck;
  needs.clipboard.dispose();
  for (const document of needs.documents.list()) {
    document.updateJournal();
    await (document.isUnsaved ? document.journal.close() : document.discard());
  }
  needs.documents.clear();
  await needs.sources.dispose();
}
