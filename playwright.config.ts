import { defineConfig } from '@playwright/test';

/** These listen to the virtual devices, so `npm test` gives them the machine to themselves. */
const REAL_TIME = /(recording[\w-]*|playback|package)\.spec\.ts$/;

export default defineConfig({
  testDir: 'test/e2e',
  globalSetup: './test/support/desktop.ts',
  workers: 1,
  projects: [
    { name: 'window', testIgnore: REAL_TIME },
    { name: 'sound', testMatch: REAL_TIME },
  ],
  forbidOnly: true,
  // A limit only ends a hung test. Speed is measured by the benchmarks.
  timeout: 180_000,
  expect: { timeout: 30_000 },
  reporter: 'list',
});
