import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';

export const ROOT = join(import.meta.dirname, '../../..');
/** `npm test` builds this first. By hand, run `npm run build`. */
export const CLI = join(ROOT, 'dist/main/cli.cjs');

export function riffle(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8' });
  return { status, stdout, stderr };
}

/** The output of a run that must succeed and have nothing to report. */
export function quietly(...args) {
  const { status, stdout, stderr } = riffle(...args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

export function expectFailure({ status, stdout, stderr }, expectedStatus, reason) {
  expect(stderr).toMatch(/^riffle: [^\n]+\n$/);
  expect(stderr).toMatch(reason);
  expect({ status, stdout }).toEqual({ status: expectedStatus, stdout: '' });
}

/** 16-bit samples that give their own position. */
export const counting = (start, end) => Array.from({ length: end - start }, (_, index) => start + index);
export const levels = (samples) => Array.from(samples, (value) => value * 32_768);
