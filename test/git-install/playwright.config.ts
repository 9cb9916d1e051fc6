import { defineConfig } from '@playwright/test';
import base from '../../playwright.config';

// npm installs every development package and builds before it installs from git, which is too slow for `npm test`.
export default defineConfig({
  ...base,
  testDir: '.',
  globalSetup: '../support/desktop.ts',
  timeout: 900_000,
});
