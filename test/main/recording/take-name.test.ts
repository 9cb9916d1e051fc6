import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { nextTakeName } from '../../../src-main/recording/disk/take-name';
import { createRig, realDisk } from './rig';

const MOMENT = new Date(2031, 2, 9, 4, 5, 6);

test.each([
  ['{date} {time}', [], '2031-03-09 04-05-06.wav'],
  ['{date} {time}', ['2031-03-09 04-05-06.WAV'], '2031-03-09 04-05-06 (2).wav'],
  ['Take {n}.wav', [], 'Take 001.wav'],
  ['Take {n}', ['take 007.wav', 'Other 900.wav'], 'Take 008.wav'],
  ['{date} {n}', ['2031-03-09 002.wav', '2031-03-08 050.wav'], '2031-03-09 003.wav'],
  ['Note', ['Note.wav', 'Note (2).wav'], 'Note (3).wav'],
])('"%s" beside %j is "%s"', (pattern, taken, name) => expect(nextTakeName(pattern, MOMENT, taken)).toBe(name));

async function record(rig) {
  await rig.recorder.start({});
  rig.count(0.1);
  return rig.stop();
}

test('a name is not given again after its take has been deleted', async () => {
  const rig = createRig({ settings: { takeNamePattern: 'Take {n}' } });
  rmSync(await record(rig));
  expect(basename(await record(rig))).toBe('Take 002.wav');
});

test('a file that appears at the last moment is not overwritten', async () => {
  const disk = { ...realDisk, prepareFolder: (folder) => realDisk.prepareFolder(folder).then(() => []) };
  const rig = createRig({ disk, settings: { takeNamePattern: 'Note' } });
  mkdirSync(rig.folder);
  writeFileSync(join(rig.folder, 'Note.wav'), 'precious');
  expect(basename(await record(rig))).toBe('Note (2).wav');
  expect(readFileSync(join(rig.folder, 'Note.wav'), 'utf8')).toBe('precious');
});

test('a pattern cannot lead out of the recordings folder', async () => {
  const rig = createRig({ settings: { takeNamePattern: '../../{n}' } });
  expect(dirname(await record(rig))).toBe(rig.folder);
});

test('a broken pattern costs no take', async () => {
  const rig = createRig({ settings: { takeNamePattern: '{dtae}' } });
  expect(basename(await record(rig))).toMatch(/^\d{4}-\d\d-\d\d \d\d-\d\d-\d\d\.wav$/);
  expect(rig.seen.notices[0].text).toContain('unknown field {dtae}');
});
