import fc from 'fast-check';
import fs from 'node:fs/promises';
import { vi } from 'vitest';
import { engineBundle } from '../support/engine-bundle';
import { Drives } from './drives';
import { saveEverything, stepArbitrary, takeStep } from './steps';
import { World } from './world';

const run = fc.record({
  isCardOtherDevice: fc.boolean(),
  first: stepArbitrary,
  steps: fc.array(stepArbitrary, { maxLength: 30, size: 'max' }),
});

/**
 * Drives the recorder and the workspace through random runs. Every recorded frame and every edit that the user has not
 * chosen to discard can still be saved, and no file changes unless the user saved to it.
 */
export async function checkNothingIsLost(parameters: { seed: number; numRuns: number }) {
  const { workerPath } = await engineBundle();
  const { statfs } = fs;
  let drives;
  // Spies would keep every call. Timers that repeat fire only when a step says so, which lets a run be replayed.
  fs.statfs = async (path) => ({ ...(await statfs(path)), ...(drives.isFull && { bfree: 0, bavail: 0 }) });
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const property = fc.asyncProperty(run, async ({ isCardOtherDevice, first, steps }) => {
    drives = new Drives(isCardOtherDevice);
    const world = new World(drives, workerPath);
    try {
      await world.launch();
      for (const step of [{ ...first, name: 'open' }, ...steps]) await takeStep(world, step);
      await saveEverything(world);
    } finally {
      await world.app.kill();
      drives.remove();
    }
  });
  try {
    await fc.assert(property, parameters);
  } finally {
    vi.useRealTimers();
    fs.statfs = statfs;
  }
}
