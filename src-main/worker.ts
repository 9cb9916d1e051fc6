// The entry point of every worker thread. Most never run an effect or an export, so that code is loaded on demand.
import { segmentOperations } from './formats/segments/run-segments';
import { serveOperations } from './workers/serve-operations';
import { viewOperations } from './workspace/operations/view-operations';

serveOperations(
  { ...viewOperations, ...segmentOperations },
  async () => (await import('./workspace/operations/job-operations')).jobOperations,
);
