import { join } from 'node:path';
import { findBreaks, readCounter, writeCounterFile } from '../support/counter';
import { Desk } from '../support/editor';
import { expect, expectUnbroken, test } from '../support/recording';
import { slowPipeToPage } from '../support/slow-pipe';
import { probe } from '../support/tools';

const DELAY_MS = 300;

async function openCounter(launch, home) {
  const args = [writeCounterFile(join(home, 'counter.wav'), 1000)];
  const desk = new Desk(await launch({ args, settings: { timeFormat: 'frames', keepMicrophoneLive: false } }));
  await desk.hasLength(1000);
  return desk;
}

test('Record with the microphone released runs until it is stopped, however late the page hears of the take', async ({
  pulse,
  enter,
}) => {
  await pulse.plugCounter();
  const booth = await enter({ settings: { keepMicrophoneLive: false } });
  await booth.shows('Released');
  await slowPipeToPage(booth.riffle, DELAY_MS);
  const path = await booth.record();
  await booth.recordMore(path, 1);
  await booth.stop();
  await booth.opened(path);
  await expect(booth.riffle.page.getByRole('region', { name: 'Notices' })).not.toContainText('stopped working');
  expectUnbroken(path);
});

test('Pause pressed twice in a hurry pauses and resumes', async ({ pulse, enter }) => {
  await pulse.plugCounter();
  const booth = await enter();
  await booth.hearing();
  const path = await booth.record();
  await slowPipeToPage(booth.riffle, DELAY_MS);
  for (const key of ['p', 'm', 'p']) await booth.press(key);
  await booth.recordMore(path, 2);
  await booth.stop();
  const breaks = findBreaks(readCounter(path));
  expect(breaks).toHaveLength(1);
  expect(probe(path).chapters).toEqual([{ start: breaks[0].frame, title: 'Marker 1' }]);
});

test('a microphone that is opened again is not shown with the stall of the last time', async ({ pulse, enter }) => {
  const microphone = await pulse.plugCounter();
  // Automatic asks the main process about the input first, and so could not open it with the pipe held.
  const booth = await enter({ settings: { capturePath: 'direct' } });
  const button = booth.input.getByRole('button', { name: 'Microphone' });
  await booth.hearing();
  microphone.setStalled(true);
  await booth.shows('Stalled');
  await button.click();
  await booth.shows('Released');
  microphone.setStalled(false);
  await slowPipeToPage(booth.riffle, 600_000);
  await button.click();
  await booth.live();
});

test('Undo selects the audio that it brings back, and a key pressed in a hurry acts on that', async ({
  launch,
  home,
}) => {
  const desk = await openCounter(launch, home);
  await desk.select(200, 1000);
  await slowPipeToPage(desk.riffle, DELAY_MS);
  await desk.press('Delete', 'Ctrl+z', 'Ctrl+t');
  await desk.hasLength(800);
});

test('the page handles events and replies in the order in which they were sent', async ({ launch }) => {
  const { page } = await launch({ settings: { keepMicrophoneLive: false } });
  const handled = await page.evaluate(async () => {
    const handled: string[] = [];
    window.riffle.listen(
      (name, view) => name === 'shell' && handled.push(`event ${view.preferences.preRecordSeconds}`),
    );
    const calls = [1, 2, 3, 4, 5].map(async (preRecordSeconds) => {
      await window.riffle.call('setPreferences', { changes: { preRecordSeconds } });
      handled.push(`reply ${preRecordSeconds}`);
    });
    // The page is kept busy, so that all ten messages are waiting when it looks.
    for (const end = Date.now() + 1000; Date.now() < end;);
    await Promise.all(calls);
    return handled;
  });
  expect(handled).toEqual([1, 2, 3, 4, 5].flatMap((count) => [`event ${count}`, `reply ${count}`]));
});

test('a job that ends without waiting for the disk or a worker leaves its document unlocked', async ({
  launch,
  home,
}) => {
  const desk = await openCounter(launch, home);
  const views = await desk.page.evaluate(async () => {
    const views = [];
    const [{ id }] = (await window.riffle.call('listDocuments', {})).value.documents;
    window.riffle.listen((name, view) => name === 'document' && views.push([view.historyIndex, view.busy]));
    const request = {
      id,
      selection: { start: 0, end: 0 },
      name: 'Invert',
      effects: [{ id: 'invert', settings: {} }],
      channels: null,
    };
    await window.riffle.call('applyChain', request);
    return views;
  });
  expect(views).toContainEqual([0, true]);
  expect(views.at(-1)).toEqual([1, false]);
});

test('a reply to a page that has been reloaded answers no call of the new page', async ({ launch }) => {
  const { page, app } = await launch({ settings: { keepMicrophoneLive: false } });
  await app.evaluate(({ dialog }) => {
    globalThis.choices = [];
    dialog.showOpenDialog = () => new Promise((choose) => globalThis.choices.push(choose));
  });
  // Each page makes many calls, so that numbering them from the start of a page would give some the same number.
  const askMany = async (total: number): Promise<void> => {
    await page.evaluate(() => {
      window.replies = Promise.all(Array.from({ length: 30 }, () => window.riffle.call('chooseRecordingsFolder', {})));
    });
    await expect.poll(() => app.evaluate(() => globalThis.choices.length)).toBe(total);
  };
  await askMany(30);
  await app.evaluate(({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    return webContents.loadURL(webContents.getURL());
  });
  await page.locator('main').waitFor();
  await askMany(60);
  await app.evaluate(({ app }) =>
    globalThis.choices.forEach((choose, index) =>
      choose(index < 30 ? { canceled: true, filePaths: [] } : { canceled: false, filePaths: [app.getPath('home')] }),
    ),
  );
  expect((await page.evaluate(() => window.replies)).map(({ kind }) => kind)).toEqual(Array(30).fill('done'));
});
