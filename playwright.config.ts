import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'test/e2e',
  globalSetup: './test/support/desktop.ts',
  // The sound tests mostly wait, so two fit on two cores. More would starve the virtual devices.
  workers: 2,
  forbidOnly: true,
  // A limit only ends a hung test. Speed is measured by the benchmarks.
  timeout: 180_000,
  expect: { timeout: 30_000 },
  reporter: 'list',
});
