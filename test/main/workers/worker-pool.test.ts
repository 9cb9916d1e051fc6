import { expect, onTestFinished, test } from 'vitest';
import { WorkerPool } from '../../../src-main/workers/worker-pool';
import { temporaryFile } from '../../support/temporary';

const FRAGILE_WORKER = `
const { parentPort } = require('node:worker_threads');
parentPort.postMessage({ output: null });
parentPort.on('message', ({ input }) => (input === 'crash' ? process.exit(1) : parentPort.postMessage({ output: input })));
`;

test('a thread that dies fails only its own operation', async () => {
  const pool = new WorkerPool(temporaryFile(FRAGILE_WORKER, 'worker.cjs'), { maxThreads: 1, minThreads: 1 });
  onTestFinished(() => pool.dispose());
  const results = await Promise.allSettled(['one', 'crash', 'two'].map((input) => pool.run('detectCompressed', input)));
  expect(results).toMatchObject([{ value: 'one' }, { reason: { code: 'worker-crashed' } }, { value: 'two' }]);
});

test('a worker that cannot load fails each operation once', async () => {
  const pool = new WorkerPool(temporaryFile('throw new Error("broken")', 'worker.cjs'), {
    maxThreads: 2,
    minThreads: 1,
  });
  onTestFinished(() => pool.dispose());
  const results = await Promise.allSettled(['a', 'b', 'c'].map((input) => pool.run('detectCompressed', input)));
  expect(results).toMatchObject(Array(3).fill({ reason: { code: 'worker-crashed' } }));
});
