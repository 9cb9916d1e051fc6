import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'test/e2e',
  globalSetup: './test/support/desktop.ts',
  // Capture is real time, so tests do not compete for the cores.
  workers: 1,
  forbidOnly: true,
  // A limit only ends a hung test. Speed is measured by the benchmarks.
  timeout: 180_000,
  expect: { timeout: 30_000 },
  reporter: 'list',
});
