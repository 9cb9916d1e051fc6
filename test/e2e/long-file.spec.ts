import { closeSync, openSync, statSync, truncateSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { counterPcm, writeCounterFile } from '../support/counter';
import { expect, runsIn, test } from '../support/editor';
import { sox } from '../support/tools';
import { bytes, formatChunk, riff, u32 } from '../support/wav-builder';

const FRAME_COUNT = 270_000_000;

/** 1.08 GB, sparse but for a stretch of the counter near its end. */
function gigabyte(home) {
  const path = join(home, 'long.wav');
  const header = riff([formatChunk({ channels: 2 }), bytes('data', u32(FRAME_COUNT * 4))], {
    size: 36 + FRAME_COUNT * 4,
  });
  writeFileSync(path, header);
  truncateSync(path, header.length + FRAME_COUNT * 4);
  const file = openSync(path, 'r+');
  writeSync(file, counterPcm(0, 480_000), 0, 480_000 * 4, header.length + 269_000_000 * 4);
  closeSync(file);
  return path;
}

test('opening, playing, trimming and saving 1 GB never loads it all into memory', async ({ edit, counter, home }) => {
  const path = gigabyte(home);
  const desk = await edit(counter);
  const peakMegabytes = () =>
    desk.riffle.app.evaluate(({ app }) =>
      app.getAppMetrics().reduce((sum, { memory }) => sum + memory.peakWorkingSetSize / 1024, 0),
    );
  const before = await peakMegabytes();
  await desk.riffle.open(path);
  await desk.hasLength(FRAME_COUNT);
  await desk.drawn();
  await desk.select(1000, 269_480_000);
  await desk.press('Space');
  await expect.poll(async () => Number(await desk.page.getByRole('timer').textContent())).toBeGreaterThan(5000);
  await desk.press('Ctrl+t', 'Space');
  await desk.save();
  expect(statSync(path).size).toBe(44 + 269_479_000 * 4);
  await desk.select(268_999_000, 269_479_000);
  await desk.press('Ctrl+t');
  await desk.save();
  expect(runsIn(path)).toEqual([[0, 480_000]]);
  expect((await peakMegabytes()) - before).toBeLessThan(200);
});

test('long work shows progress in the window and the task bar, and cancelling changes nothing', async ({
  edit,
  home,
}) => {
  const desk = await edit(gigabyte(home));
  await desk.riffle.app.evaluate(({ BrowserWindow }) => {
    globalThis.fractions = [];
    BrowserWindow.getAllWindows()[0].setProgressBar = (fraction) => globalThis.fractions.push(fraction);
  });
  await desk.riffle.answer(join(home, 'long.mp3'));
  await desk.riffle.menu('exportAudio');
  await expect(desk.dialog('Export').getByLabel('Format')).toBeFocused();
  await desk.press('Enter');
  await expect(desk.page.getByRole('progressbar')).toBeVisible();
  await desk.page.getByRole('button', { name: 'Cancel' }).click();
  await expect(desk.page.getByRole('progressbar')).toBeHidden();
  const fractions = await desk.riffle.app.evaluate(() => globalThis.fractions);
  expect([fractions[0] >= 0, fractions.at(-1)]).toEqual([true, -1]);
  expect(statSync(join(home, 'long.mp3'), { throwIfNoEntry: false })).toBeUndefined();
  await expect(desk.page.getByRole('region', { name: 'Notices' })).toBeEmpty();
  await desk.titled('long.wav');
});

test('a long FLAC is drawn and played while it is decoded, and playing goes on once it can be edited', async ({
  edit,
  counter,
  home,
}) => {
  const flac = join(home, 'long.flac');
  sox(writeCounterFile(join(home, 'long.wav'), 1_200_000, 8000), flac);
  // This holds back the request to decode until the test lets it go.
  const preload = join(home, 'hold.cjs');
  const hold = `const { prototype } = require('node:worker_threads').Worker, { postMessage } = prototype;
    const released = new Promise((resolve) => (globalThis.release = resolve));
    prototype.postMessage = function (...message) {
      if (message[0].name === 'importAudio') released.then(() => postMessage.apply(this, message));
      else postMessage.apply(this, message);
    };`;
  writeFileSync(preload, hold);
  const desk = await edit(counter, { preload });
  const playhead = () => expect.poll(async () => Number(await desk.page.getByRole('timer').textContent()));
  await desk.riffle.open(flac);
  await expect(desk.page.getByRole('progressbar', { name: 'Opening "long.flac"' })).toBeVisible();
  await expect.poll(async () => (await desk.painted('wave-rms'))?.right).toBeGreaterThan(0.99);
  await desk.select(600_000, 1_100_000);
  await desk.press('Space');
  await playhead().toBeGreaterThan(602_000);
  expect(await desk.riffle.menuItem('trim')).toMatchObject({ enabled: false });

  await desk.riffle.app.evaluate(() => globalThis.release());
  await desk.hasLength(1_200_000);
  await desk.drawn();
  await playhead().toBeGreaterThan(Number(await desk.page.getByRole('timer').textContent()) + 2000);
  await desk.press('Space', 'Ctrl+t');
  await desk.riffle.answer(join(home, 'part.wav'));
  await desk.save();
  expect(runsIn(join(home, 'part.wav'))).toEqual([[600_000, 1_100_000]]);
});
