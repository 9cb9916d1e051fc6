import { mkdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { searchNear } from '../../../src-main/recording/disk/moved-file';
import { temporaryFolder } from '../../support/temporary';

test.each([
  ['music/takes/renamed.wav', true],
  ['music/takes/sorted/take.wav', true],
  ['music/take.wav', true],
  ['music/album/take.wav', true],
  ['desktop/far/take.wav', false],
])('without help from the system, a take that is moved to %s is found: %s', async (name, isFound) => {
  const root = temporaryFolder();
  const [from, to] = [join(root, 'music/takes/take.wav'), join(root, name)];
  for (const path of [from, to]) mkdirSync(dirname(path), { recursive: true });
  writeFileSync(from, 'audio');
  renameSync(from, to);
  writeFileSync(from, 'audio');
  const { dev, ino } = statSync(to, { bigint: true });
  expect(await searchNear(from, `${dev}:${ino}`)).toBe(isFound ? to : null);
});
