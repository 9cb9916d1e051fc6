// The entry point of every worker thread.
import { serveOperations } from './workers/serve-operations';
import { operations } from './workspace/worker-operations';

serveOperations(operations);
