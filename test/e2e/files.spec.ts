import { copyFileSync, existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataFolderOf } from '../support/app';
import { counterPcm, writeCounterFile } from '../support/counter';
import { Desk, expect, runsIn, test } from '../support/editor';
import { probe, run } from '../support/tools';
import { bytes, chunk, chunksOf, formatChunk, infoChunk, riff, u32 } from '../support/wav-builder';
import { replaceOpenFile } from '../support/other-program';

test('Save As and a clip keep unknown chunks and leave the original alone', async ({ edit, home }) => {
  const [path, copy, clip] = ['odd.wav', 'copy.wav', 'clip.wav'].map((name) => join(home, name));
  const original = riff([formatChunk({ channels: 2 }), chunk('zzzz', 'odd'), chunk('data', counterPcm(0, 9000))]);
  writeFileSync(path, original);
  const desk = await edit(path);
  await desk.select(100, 200);
  await desk.riffle.answer(clip, copy);
  await desk.press('Ctrl+Shift+e');
  await desk.noticed('clip.wav');
  await desk.press('Delete', 'Ctrl+Shift+s');
  await desk.titled('copy.wav');
  expect(runsIn(clip)).toEqual([[100, 200]]);
  expect(runsIn(copy)).toEqual([
    [0, 100],
    [200, 9000],
  ]);
  for (const file of [clip, copy]) expect(chunksOf(readFileSync(file))[1]).toEqual({ id: 'zzzz', body: bytes('odd') });
  expect(readFileSync(path).equals(original)).toBe(true);
});

test('closing or quitting with unsaved changes asks first', async ({ edit, counter }) => {
  const desk = await edit(counter);
  const { riffle } = desk;
  await desk.select(0, 1000);
  await desk.press('Ctrl+t');
  await desk.titled('*counter.wav');
  await desk.press('Ctrl+w');
  await expect.poll(() => riffle.dialogsShown()).toMatchObject([{ message: expect.stringContaining('counter.wav') }]);
  await riffle.app.evaluate(({ app }) => app.quit());
  await expect.poll(() => riffle.dialogsShown()).toHaveLength(2);
  await desk.hasLength(1000);
  expect(runsIn(counter)).toEqual([[0, 192_000]]);

  await riffle.answer('Save');
  await riffle.quit();
  expect(runsIn(counter)).toEqual([[0, 1000]]);
});

test('a file that cannot be read and a save that fails say why, and lose nothing', async ({ edit, counter, home }) => {
  const [text, speech] = [join(home, 'notes.wav'), join(home, 'speech.wav')];
  writeFileSync(text, 'These are not the sounds you are looking for.');
  writeFileSync(speech, riff([formatChunk({ tag: 0x22 }), chunk('data', Buffer.alloc(64))]));
  const desk = await edit([text, speech, join(home, 'gone.wav'), counter]);
  await desk.noticed(/"notes.wav" is not a WAV/);
  await desk.noticed(/"speech.wav".*TrueSpeech/);
  await desk.noticed(/"gone.wav".*does not exist/);

  await desk.select(5, 50);
  await desk.riffle.answer(join(home, 'no such folder', 'out.wav'));
  await desk.press('Ctrl+t', 'Ctrl+Shift+s');
  await desk.noticed(/Could not save "out.wav".*does not exist/);
  await desk.save();
  expect(runsIn(counter)).toEqual([[5, 50]]);
});

test('a damaged file shows its repair, keeps its text as text and saves mended', async ({ edit, home }) => {
  const path = join(home, 'unfinished.wav');
  const markup = '<img src=x onerror="document.title=1">';
  const header = riff([formatChunk({ channels: 2 }), infoChunk({ INAM: markup }), bytes('data', u32(0))]);
  writeFileSync(path, bytes(header, counterPcm(0, 5000)));
  const desk = await edit(path);
  await desk.hasLength(5000);
  const panel = await desk.showPanel('File info');
  const repair = await panel.locator('.repairs li').first().textContent();
  await expect(desk.page.getByRole('main')).toContainText(repair);
  await expect(panel.getByLabel('Title')).toHaveValue(markup);
  await expect(desk.page.locator('img')).toHaveCount(0);

  await desk.riffle.answer(path);
  await desk.page.getByRole('button', { name: 'Save Mended…' }).click();
  await expect(desk.page.getByRole('main')).not.toContainText(repair);
  expect(run('soxi', ['-s', path]).stdout.toString().trim()).toBe('5000');
  expect(probe(path).tags.title).toBe(markup);
});

test("another program's change is noticed and never silently overwritten", async ({ edit, counter, home }) => {
  const desk = await edit(counter);
  await desk.select(0, 1000);
  await desk.press('Ctrl+t');
  replaceOpenFile(writeCounterFile(join(home, 'theirs.wav'), 777), counter);
  await expect(desk.page.getByRole('alert')).toContainText('Another program has changed this file');
  await desk.press('Ctrl+s');
  await expect.poll(() => desk.riffle.dialogsShown()).toHaveLength(1);
  expect(runsIn(counter)).toEqual([[0, 777]]);

  await desk.press('Ctrl+z');
  await desk.titled('counter.wav');
  await desk.riffle.answer('Reload');
  await desk.page.getByRole('button', { name: 'Reload' }).click();
  await desk.hasLength(777);
  rmSync(counter);
  await expect(desk.page.getByRole('alert')).toContainText('moved or deleted');
});

test('unsaved edits return after a crash of the page, and of everything', async ({ edit, counter, launch, home }) => {
  const desk = await edit(counter);
  const { riffle } = desk;
  await desk.select(500, 60_500);
  await desk.press('Ctrl+t');
  await desk.titled('*counter.wav');
  // Playwright's page does not survive the crash, so the main process reads the new one.
  await riffle.app.evaluate(async ({ webContents }) => {
    const [page] = webContents.getAllWebContents();
    process.kill(page.getOSProcessId(), 'SIGKILL');
    await new Promise((resolve) => page.once('did-finish-load', resolve));
  });
  const pageText = () =>
    riffle.app.evaluate(({ webContents }) =>
      webContents.getAllWebContents()[0].executeJavaScript('document.body.innerText'),
    );
  await expect.poll(pageText).toMatch(/crashed[^]*· 60000/);
  await riffle.kill();

  writeFileSync(join(dataFolderOf(home), 'settings.json'), '{"version": 1, "the');
  const again = new Desk(await launch());
  await again.noticed(/settings could not be read/);
  await again.titled('*counter.wav');
  await again.save();
  expect(runsIn(counter)).toEqual([[500, 60_500]]);
  expect(readdirSync(home).filter((name) => name.includes('counter'))).toEqual(['counter.wav']);
});

test('recent files, the window size and the last folder are remembered', async ({ edit, counter, home }) => {
  const other = join(home, 'R&B.wav');
  copyFileSync(counter, other);
  const first = await edit([], { settings: { reopenTabs: false } });
  await first.riffle.open(other, counter);
  await first.titled('counter.wav');
  await first.riffle.resize(900, 600);
  await first.riffle.quit();

  rmSync(other);
  const desk = await edit([]);
  expect(await desk.page.evaluate(() => innerWidth)).toBe(900);
  await desk.page.getByRole('button', { name: 'R&B.wav' }).click();
  await desk.noticed(/does not exist/);
  await expect(desk.page.getByRole('button', { name: 'R&B.wav' })).toHaveCount(0);
  await desk.page.getByRole('button', { name: 'counter.wav' }).click();
  await desk.titled('counter.wav');
  await desk.press('Ctrl+o');
  await expect.poll(() => desk.riffle.dialogsShown()).toMatchObject([{ defaultPath: home }]);

  await desk.riffle.app.evaluate(({ shell }) => {
    globalThis.revealed = [];
    shell.showItemInFolder = (path) => globalThis.revealed.push(path);
  });
  await desk.riffle.menu('showInFolder');
  await desk.riffle.menu('showLog');
  const revealed = () => desk.riffle.app.evaluate(() => globalThis.revealed);
  await expect.poll(revealed).toEqual([counter, expect.stringMatching(/riffle\.log$/)]);
  const [, log] = await revealed();
  expect(existsSync(log) && readFileSync(log, 'utf8')).toContain('R&B.wav');
});
