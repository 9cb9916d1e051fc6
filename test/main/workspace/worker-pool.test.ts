import { expect, onTestFinished, test } from 'vitest';
import { WorkerPool } from '../../../src-main/workspace/worker-pool';
import { temporaryFile } from '../../support/temporary';

const FRAGILE_WORKER = `
const { parentPort } = require('node:worker_threads');
parentPort.on('message', ({ input }) => (input === 'crash' ? process.exit(1) : parentPort.postMessage({ output: input })));
`;

test('a thread that dies fails only its own operation', async () => {
  const pool = new WorkerPool(temporaryFile(FRAGILE_WORKER, 'worker.cjs'), { most: 1, warm: 1 });
  onTestFinished(() => pool.dispose());
  const results = await Promise.allSettled(['one', 'crash', 'two'].map((input) => pool.run('detectCompressed', input)));
  expect(results).toMatchObject([{ value: 'one' }, { reason: { code: 'worker-crashed' } }, { value: 'two' }]);
});
