import { test, vi } from 'vitest';
import { checkNothingIsLost } from '../model/law';

vi.mock('../../src-main/workers/worker-pool', async (original) =>
  (await import('../model/shared-threads')).withSharedThreads(await original()),
);

const BATCH = 250;
const runCount = Number(process.env.MODEL_RUNS ?? 5000);
const firstSeed = Number(process.env.FUZZ_SEED ?? 2);
const batches = Array.from({ length: Math.ceil(runCount / BATCH) }, (_, index) => ({
  seed: firstSeed + index,
  numRuns: Math.min(BATCH, runCount - index * BATCH),
}));

test.each(batches)(
  'from seed $seed, $numRuns runs of the recorder and the workspace lose nothing',
  checkNothingIsLost,
  1_800_000,
);
