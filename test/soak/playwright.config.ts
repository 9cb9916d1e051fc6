import { defineConfig } from '@playwright/test';
import base from '../../playwright.config';

export default defineConfig({
  ...base,
  projects: undefined,
  testDir: '.',
  globalSetup: '../support/desktop.ts',
  timeout: 0,
});
