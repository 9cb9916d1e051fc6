import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { newJournalPath } from '../../../src-main/recording/disk/take-journal';
import { TakeWriter } from '../../../src-main/recording/disk/take-writer';
import { counterPcm, decodeCounter } from '../../support/counter';
import { temporaryFolder } from '../../support/temporary';
import { ffmpeg, probe, run } from '../../support/tools';
import { createRig, diskWith, RATE, spansOf, systemError } from './rig';

/** As float stereo, 4 GiB is 11,184.8 seconds. */
const SILENT_SECONDS = 11_184;
const SILENT_BYTES = SILENT_SECONDS * RATE * 8;

function magicOf(path) {
  const descriptor = openSync(path, 'r');
  const bytes = Buffer.alloc(4);
  readSync(descriptor, bytes);
  closeSync(descriptor);
  return bytes.toString();
}

// Windows would fill the hole with 4 GiB of real zeros.
test.skipIf(process.platform === 'win32')('a take passes 4 GiB as RF64, with no gap, and is recovered so', async () => {
  const folder = temporaryFolder();
  const path = join(folder, 'long.wav');
  // The silence goes through the writer, but is left as a hole in the file. The take is cut off before it is sealed.
  const disk = diskWith((file) => ({
    write: async (bytes, offset) =>
      offset > 2000 && offset + bytes.length < SILENT_BYTES
        ? file.truncate(offset + bytes.length).then(() => bytes.length)
        : file.write(bytes, offset),
    truncate: () => Promise.reject(systemError('EIO')),
  }));
  const writer = new TakeWriter({
    disk,
    journalPath: newJournalPath(join(folder, 'data')),
    format: { sampleRate: RATE, channelCount: 2, encoding: 'f32' },
    startedAtMs: Date.now(),
    createFile: async () => ({ path, file: await disk.create(path) }),
    createReplacement: async () => null,
    onFault: () => undefined,
    logError: () => undefined,
  });
  const checkpointed = () => vi.waitUntil(() => writer.unsyncedFrames === 0, 60_000);

  const second = new Float32Array(2 * RATE);
  for (let count = 0; count < SILENT_SECONDS; count++) {
    while (!writer.append(second)) await setImmediate();
    await setImmediate();
  }
  await checkpointed();
  expect(magicOf(path)).toBe('RIFF');

  const frameCount = (SILENT_SECONDS + 2) * RATE;
  writer.append(new Float32Array(new Int16Array(counterPcm(0, 2 * RATE).buffer)).map((sample) => sample / 32768));
  writer.mark({ frame: frameCount - RATE, label: 'Past the limit', kind: 'user' });
  await checkpointed();
  expect(magicOf(path)).toBe('RF64');
  expect(probe(path).frameCount).toBe(frameCount);

  expect(await writer.finish()).toMatchObject({ path, complete: false });
  await createRig({ home: folder }).recorder.recover();
  expect(probe(path)).toMatchObject({ frameCount, chapters: [{ start: frameCount - RATE, title: 'Past the limit' }] });
  expect(run('sndfile-info', [path]).stdout.toString()).toMatch(new RegExp(`^Frames +: ${frameCount}$`, 'm'));
  const tail = ffmpeg('-ss', String(SILENT_SECONDS), '-i', path, '-f', 's16le', '-');
  expect(spansOf(decodeCounter(tail))).toEqual([[0, 2 * RATE]]);
});
