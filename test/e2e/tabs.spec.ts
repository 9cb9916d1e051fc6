import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataFolderOf } from '../support/app';
import { writeCounterFile } from '../support/counter';
import { Desk, expect, runsIn, test } from '../support/editor';
import { signalFile, sine } from '../support/signal-file';

const tabsOf = (desk) => desk.page.getByRole('tablist', { name: 'Open files' }).getByRole('tab');

test('a double click on a tab renames its file, and a name that is taken can be corrected', async ({
  edit,
  counter,
  home,
}) => {
  writeFileSync(join(home, 'taken.wav'), 'precious');
  const desk = await edit(counter);
  const field = desk.page.getByRole('textbox', { name: 'File name' });
  await desk.select(0, 1000);
  await desk.press('Ctrl+t');
  await desk.titled('*counter.wav');
  await tabsOf(desk).dblclick();
  await expect(field).toBeFocused();
  await desk.page.keyboard.type('taken');
  await desk.press('Enter');
  await desk.noticed('"taken.wav" already exists');
  await expect(field).toHaveAttribute('aria-invalid', 'true');
  await field.fill('<b>Anna & Ben');
  await desk.press('Enter');
  await desk.titled('*<b>Anna & Ben.wav');
  await expect(desk.waveform).toBeFocused();
  expect([existsSync(counter), runsIn(join(home, '<b>Anna & Ben.wav'))]).toEqual([false, [[0, 192_000]]]);

  await desk.press('Shift+F2');
  await field.fill('never');
  await desk.press('Escape');
  await desk.save();
  expect(runsIn(join(home, '<b>Anna & Ben.wav'))).toEqual([[0, 1000]]);
  expect(readFileSync(join(home, 'taken.wav'), 'utf8')).toBe('precious');
});

test("a bad take goes to the desktop's trash, and leaves the recent files", async ({ edit, counter, home }) => {
  test.skip(process.platform !== 'linux', 'Elsewhere the trash is not in the private home.');
  const desk = await edit(counter);
  await desk.riffle.answer('Move to Trash');
  await desk.press('Ctrl+Shift+Delete');
  await desk.noticed('Moved "counter.wav" to the Trash.');
  const trash = join(home, '.local', 'share', 'Trash', 'files');
  expect([existsSync(counter), readdirSync(trash), runsIn(join(trash, 'counter.wav'))]).toEqual([
    false,
    ['counter.wav'],
    [[0, 192_000]],
  ]);
  await expect(desk.button('Record a new take')).toBeVisible();
  await expect(desk.page.getByText('Recent files')).toHaveCount(0);
});

test('the empty window lists recent takes with their length and their waveform', async ({ edit, home }) => {
  const path = signalFile(home, 64, (time) => (time >= 32 ? sine(500, -6, time) : 0), { sampleRate: 8000 });
  const desk = await edit([], { settings: { recent: [path, join(home, 'gone.wav')] } });
  const row = desk.page.getByRole('button', { name: 'signal.wav' });
  await expect(row).toContainText('1:04');
  const isDrawnAt = (x) =>
    row
      .locator('path')
      .evaluate(
        (shape, x) =>
          shape.isPointInStroke(Object.assign(shape.ownerSVGElement.createSVGPoint(), { x: x + 0.5, y: 0.8 })),
        x,
      );
  expect([await isDrawnAt(23), await isDrawnAt(24)]).toEqual([false, true]);
  await expect(desk.page.getByRole('button', { name: 'gone.wav' })).not.toContainText(':');
  await row.click();
  await desk.titled('signal.wav');
});

test('tabs come back at the next launch, with their view and their selection', async ({
  edit,
  launch,
  counter,
  home,
}) => {
  const [second, closed, deleted] = ['second', 'closed', 'deleted'].map((name) =>
    writeCounterFile(join(home, `${name}.wav`), 96_000),
  );
  const desk = await edit([deleted, counter, second, closed]);
  await desk.press('Ctrl+w');
  await desk.titled('second.wav');
  await desk.select(500, 600);
  await desk.press('Ctrl+PageUp');
  await desk.titled('counter.wav');
  await desk.select(100_000, 120_000);
  await desk.press('Ctrl+e', 'w', 'ArrowUp');
  await desk.said('in R');
  await desk.riffle.quit();
  rmSync(deleted);

  const next = new Desk(await launch());
  await next.noticed('no longer there: "deleted.wav"');
  await expect(tabsOf(next)).toHaveText(['counter.wav', 'second.wav']);
  await next.titled('counter.wav');
  await next.selected(100_000, 120_000);
  await expect(next.button('Select R')).toHaveAttribute('aria-pressed', 'true');
  expect(await next.riffle.menuItem('bothViews')).toMatchObject({ checked: true });
  expect(await next.frameAt(0.25)).toBeCloseTo(110_000 - 20_000 / 0.92 / 4, -2);
  await next.press('Ctrl+PageDown');
  await next.selected(500, 600);
});

test('after a kill, a tab comes back with its edits and its selection, behind a file that the launch asks for', async ({
  edit,
  counter,
  home,
}) => {
  const desk = await edit(counter);
  await desk.select(0, 1000);
  await desk.press('Delete');
  await desk.hasLength(191_000);
  await desk.select(777, 888);
  const session = join(dataFolderOf(home), 'session.json');
  await expect.poll(() => existsSync(session) && readFileSync(session, 'utf8')).toContain('"head": 888');
  await desk.riffle.kill();

  const next = await edit(writeCounterFile(join(home, 'asked.wav'), 4800));
  await expect(tabsOf(next)).toHaveText([/counter.wav/, 'asked.wav']);
  await next.press('Ctrl+PageUp');
  await next.hasLength(191_000);
  await next.selected(777, 888);
});
