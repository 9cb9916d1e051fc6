import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { filesInArguments } from '../../../src-main/shell/arguments';
import { temporaryFolder } from '../../support/temporary';

test('names are taken from the folder of the launch, and switches are left out', () => {
  const folder = temporaryFolder();
  const url = pathToFileURL(join(folder, 'café 1.wav')).href;
  expect(filesInArguments(['riffle', '--no-sandbox', 'a.wav', url, ''], folder)).toEqual([
    join(folder, 'a.wav'),
    join(folder, 'café 1.wav'),
  ]);
});

test('a leading dash names a file when there is one, or after --', () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, '-take.wav'), '');
  const files = filesInArguments(['riffle', '-take.wav', '-psn_0_1', '--', '--odd.wav'], folder);
  expect(files).toEqual([join(folder, '-take.wav'), join(folder, '--odd.wav')]);
});

test("Electron's own arguments end at the app's folder", () => {
  const folder = temporaryFolder();
  expect(filesInArguments(['electron', '-r', 'loader.js', '.', 'a.wav'], folder, folder)).toEqual([
    join(folder, 'a.wav'),
  ]);
});
