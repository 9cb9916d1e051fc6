import { createHash } from 'node:crypto';
import { appendFileSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { counterPcm, readCounter } from '../../support/counter';
import { launchWithRecorder } from '../../support/recording-workspace';
import { launch } from '../../support/scripted-workspace';
import { ffmpeg, probe } from '../../support/tools';
import { createRig, spansOf } from './rig';

/** The header of an empty 16-bit stereo take. */
const HEADER = Buffer.from(
  `52494646 48000000 57415645 4a554e4b 1c000000 ${'00'.repeat(28)}
   666d7420 10000000 01000200 80bb0000 00ee0200 04001000 64617461 00000000`.replace(/\s/g, ''),
  'hex',
);

/** What a crash leaves: a header that promises 1,000 frames, 3,000 and a half on disk, and a version-1 journal. */
function crashed(moreLines = '') {
  const rig = createRig();
  const path = join(rig.folder, 'take.wav');
  const header = Buffer.from(HEADER);
  header.writeUInt32LE(72 + 4000, 4);
  header.writeUInt32LE(4000, 76);
  mkdirSync(rig.folder);
  writeFileSync(path, Buffer.concat([header, counterPcm(0, 3000), Buffer.alloc(2)]));
  const journalPath = join(rig.home, 'data', 'unfinished-takes', '1.jsonl');
  mkdirSync(join(journalPath, '..'), { recursive: true });
  const fingerprint = createHash('sha256').update(HEADER).digest('hex');
  const journal = `{"version":1,"path":${JSON.stringify(path)},"fingerprint":"${fingerprint}"}
{"marker":{"frame":2500,"label":"Marker 1","kind":"user"}}
{"marker":{"frame":700,"label":"Gap: 80 ms lost","kind":"gap"}}
${moreLines}`;
  writeFileSync(journalPath, journal);
  return { ...rig, path, journalPath, journal };
}

const MARKERS = [
  { start: 700, title: 'Gap: 80 ms lost' },
  { start: 2500, title: 'Marker 1' },
];

test('a version-1 journal with a torn last line gives back every whole frame and the markers', async () => {
  const { recorder, path, seen, journals } = crashed('{"marker":{"fra');
  await recorder.recover();
  expect(spansOf(readCounter(path, 'sox'))).toEqual([[0, 3000]]);
  expect(probe(path).chapters).toEqual(MARKERS);
  expect(seen.opened).toEqual([path]);
  expect(seen.notices[0].text).toContain('recovered "take.wav", with 0:00:00.063 of audio and 2 markers');
  expect(journals()).toEqual([]);
});

test('markers that were half written at the crash do not become audio', async () => {
  const { recorder, path } = crashed('{"end":3000}\n');
  appendFileSync(path, 'cue 4\0\0\0\x02\0\0\0');
  await recorder.recover();
  expect(spansOf(readCounter(path, 'sox'))).toEqual([[0, 3000]]);
  expect(probe(path).chapters).toEqual(MARKERS);
});

test('recovering twice changes nothing more', async () => {
  const { recorder, path, journalPath, journal } = crashed();
  await recorder.recover();
  const once = readFileSync(path);
  writeFileSync(journalPath, journal);
  await recorder.recover();
  expect(readFileSync(path)).toEqual(once);
});

test('a take that another program has rewritten is left alone', async () => {
  const { recorder, path, seen, home } = crashed();
  ffmpeg('-i', path, '-t', '0.01', join(home, 'short.wav'));
  renameSync(join(home, 'short.wav'), path);
  const before = readFileSync(path);
  await recorder.recover();
  expect(readFileSync(path)).toEqual(before);
  expect(seen.notices[0].text).toContain('left it as it is');
});

test('a deleted take is reported once', async () => {
  const { recorder, path, seen, journals } = crashed();
  rmSync(path);
  await recorder.recover();
  expect(seen.notices[0].text).toContain('moved or deleted');
  expect(journals()).toEqual([]);
});

test('a take on a drive that is away is finished when the drive is back', async () => {
  const { recorder, path, folder, seen } = crashed();
  renameSync(folder, `${folder} away`);
  await recorder.recover();
  expect(seen.notices[0].text).toContain('try again');
  renameSync(`${folder} away`, folder);
  await recorder.recover();
  expect(probe(path)).toMatchObject({ frameCount: 3000, chapters: MARKERS });
});

test.each(['', '\0\0\0', '{"version":3}\n'])('the unreadable journal %j is set aside', async (text) => {
  const { recorder, journalPath, journals, seen } = crashed();
  writeFileSync(journalPath, text);
  await recorder.recover();
  expect(journals()).toEqual(['1.jsonl.damaged']);
  expect(seen.notices[0].text).toContain('Its audio is in your recordings folder');
});

test('a take whose drive comes back after the launch is finished before it is opened', async () => {
  const { recorder, path, folder, journals } = crashed();
  renameSync(folder, `${folder} away`);
  await recorder.recover();
  renameSync(`${folder} away`, folder);
  const app = await launch();
  expect(app.view(await app.workspace.open(path))).toMatchObject({ frameCount: 3000, markerCount: 2, warnings: [] });
  expect(journals()).toEqual([]);
});

test('a take that was moved while it ran is finished where it went', async () => {
  const { recorder, path, journalPath } = crashed();
  renameSync(path, `${path}.moved.wav`);
  appendFileSync(journalPath, `${JSON.stringify({ place: { path: `${path}.moved.wav`, identity: '0:0' } })}\n`);
  await recorder.recover();
  expect(probe(`${path}.moved.wav`)).toMatchObject({ frameCount: 3000, chapters: MARKERS });
});

test("a whole file that only has the take's header is not written to, and is offered the markers", async () => {
  const { app, rig, front } = await launchWithRecorder();
  const { path, journal } = crashed();
  const theirs = Buffer.concat([readFileSync(path).subarray(0, 80), counterPcm(5, 1000)]);
  writeFileSync(path, theirs);
  const place = JSON.stringify({ place: { path, identity: '0:0' } });
  mkdirSync(join(app.root, 'data/unfinished-takes'), { recursive: true });
  writeFileSync(join(app.root, 'data/unfinished-takes/1.jsonl'), `${journal}${place}\n`);
  await rig.recorder.recover();
  expect([readFileSync(path), front()]).toMatchObject([theirs, { markerCount: 2, dirty: true }]);
});
