import { test, vi } from 'vitest';
import { checkNothingIsLost } from '../model/law';

vi.mock('../../src-main/workspace/worker-pool', async (original) =>
  (await import('../model/shared-threads')).withSharedThreads(await original()),
);

const numRuns = Number(process.env.MODEL_RUNS ?? 5000);
const seed = Number(process.env.FUZZ_SEED ?? 2);

test(`${numRuns} runs of recording, editing, saving, crashes and meddling lose nothing`, async () => {
  await checkNothingIsLost({ seed, numRuns });
}, 0);
