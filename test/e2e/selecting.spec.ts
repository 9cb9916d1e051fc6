import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/editor';
import { sox } from '../support/tools';
import { chunk, formatChunk, integers, riff } from '../support/wav-builder';

/** Within two pixels, at the zoom that fits 192,000 frames into about 950. */
const near = (frame) => ({
  asymmetricMatch: (actual) => Math.abs(actual - frame) < 420,
  toString: () => `near ${frame}`,
});

test('the mouse selects by dragging, by handles and with Shift', async ({ edit, counter }) => {
  const desk = await edit(counter);
  await desk.drag(await desk.at(0.5), await desk.at(0.25));
  await desk.selected(near(48_000), near(96_000));
  const [start] = await desk.selection();
  await desk.drag(await desk.at(0.5), await desk.at(0.75));
  await desk.selected(start, near(144_000));
  await desk.drag(await desk.at(0.25), await desk.at(0.9));
  await desk.selected(near(144_000), near(172_800));

  await desk.page.keyboard.down('Shift');
  await desk.frameAt(0.1);
  await desk.page.keyboard.up('Shift');
  await desk.selected(near(19_200), near(172_800));
  await desk.waveform.dblclick();
  await desk.selected(0, 192_000);
});

test('keys move and select, and none fires from a field', async ({ edit, counter }) => {
  const desk = await edit(counter);
  await desk.press('End', 'Ctrl+ArrowLeft', 'Ctrl+Shift+ArrowLeft', 'Ctrl+Shift+ArrowLeft');
  await desk.selected(191_997, 191_999);
  await desk.press('Shift+Home');
  await desk.selected(0, 191_999);
  await desk.press('Home', 'ArrowRight', 'Shift+ArrowRight');
  // The waveform is drawn in whole pixels, so its canvas can be a fraction narrower than its box.
  await desk.drawn();
  const step = (8 * 192_000) / (await desk.waveform.locator('canvas').first().boundingBox()).width;
  await desk.selected(Math.round(step), 2 * Math.round(step));
  await desk.press('Escape', '[');
  await desk.selected(Math.round(step), 192_000);
  await desk.press('Ctrl+a');
  await desk.page.getByRole('slider', { name: 'End handle' }).press('ControlOrMeta+ArrowLeft');
  await desk.selected(0, 191_999);

  const field = desk.page.getByRole('textbox', { name: 'Selection start' });
  await field.focus();
  await desk.press('Delete', 'r', 'm', 'Ctrl+t', 'Escape');
  await expect(desk.waveform).toBeFocused();
  await desk.press('Ctrl+b');
  await expect((await desk.showPanel('History')).getByRole('option')).toHaveCount(2);
  await desk.hasLength(192_000);
});

test('time fields take what people type, and say why when they cannot', async ({ edit, counter }) => {
  const desk = await edit(counter, { settings: { timeFormat: 'clock' } });
  const field = (name) => desk.page.getByRole('textbox', { name: `Selection ${name}` });
  await desk.riffle.select(' 1,5 ', '0:03');
  await expect(field('length')).toHaveValue('0:00:01.500');
  for (const [name, text, why] of [
    ['start', 'soon', /not a time/],
    ['start', '1:30', /file ends at 0:00:04.000/],
    ['end', '1', /cannot come before the start/],
  ]) {
    await field(name).fill(text);
    await desk.press('Enter');
    await expect(field(name)).toHaveAccessibleDescription(why);
    await desk.press('Escape');
  }
  await field('length').fill('7s');
  await desk.press('Tab');
  // Passing through a field must not round its frame to the millisecond.
  await field('end').focus();
  await desk.press('Enter');
  await desk.page.getByLabel('Time format').selectOption('Frames');
  await desk.selected(72_000, 72_007);
});

test('the wheel zooms about the pointer down to single samples, and the view scrolls', async ({ edit, counter }) => {
  const desk = await edit(counter);
  const before = await desk.frameAt(0.25);
  for (let turn = 0; turn < 22; turn++) await desk.page.mouse.wheel(0, -240);
  await desk.drawn();
  expect(Math.abs((await desk.frameAt(0.25)) - before)).toBeLessThanOrEqual(1);
  expect((await desk.frameAt(0.9)) - (await desk.frameAt(0.1))).toBeLessThan(20);

  await desk.press('Ctrl+f');
  await desk.select(96_000, 100_000);
  await desk.press('Ctrl+e');
  expect(Math.abs((await desk.frameAt(0.5)) - 98_000)).toBeLessThan(10);
  await desk.press('Ctrl+-', 'Ctrl+=');
  await desk.page.mouse.wheel(300, 0);
  await expect.poll(() => desk.frameAt(0.4)).toBeGreaterThan(98_500);

  const { x, y } = await desk.at(0.5);
  await desk.page.mouse.move(x, y);
  await desk.page.mouse.down();
  await desk.page.mouse.move((await desk.at(1.1)).x, y);
  await expect.poll(async () => (await desk.selection())[1]).toBeGreaterThan(106_000);
  await desk.page.mouse.up();

  const overview = await desk.page.locator('.overview').boundingBox();
  await desk.page.mouse.click(overview.x + overview.width * 0.1, overview.y + 10);
  expect(await desk.frameAt(0.5)).toEqual(near(19_200));
});

test('the waveform shows sound where it is, at its level, and marks clipping', async ({ edit, home }) => {
  const path = join(home, 'shape.wav');
  // Two channels. The second quarter of the left is at half scale, and the right has three clipped samples.
  const samples = new Int16Array(2 * 400_000);
  for (let frame = 100_000; frame < 200_000; frame++) samples[2 * frame] = frame % 2 ? 16_384 : -16_384;
  for (const frame of [300_000, 300_001, 300_002]) samples[2 * frame + 1] = 32_767;
  writeFileSync(path, riff([formatChunk({ channels: 2 }), chunk('data', integers(2, samples))]));
  const desk = await edit(path);
  await expect(desk.page.getByRole('list', { name: 'Channels' }).getByRole('listitem')).toHaveText(['L', 'R']);
  const close = (value) => expect.closeTo(value, 1.5);
  expect(await desk.painted('wave-clipped')).toEqual({
    left: close(0.75),
    right: close(0.75),
    top: close(0.51),
    bottom: close(0.75),
  });
  expect(await desk.painted('wave-rms')).toMatchObject({ top: close(0.13) });

  await desk.select(0, 90_000);
  await desk.press('Ctrl+Shift+ArrowRight', 'Alt+ArrowDown', 'Delete');
  await desk.hasLength(309_999);
  await desk.drawn();
  expect(await desk.painted('wave-clipped')).toMatchObject({ left: close(210 / 310) });
  expect(await desk.painted('wave-rms')).toMatchObject({ top: close(0.19) });
  await desk.press('k');
  await desk.selected(209_999, 210_002);
});

test('the context menu acts on the selection', async ({ edit, counter }) => {
  const desk = await edit(counter);
  // A native menu is out of Playwright's reach, so the one that pops up is kept and its item is chosen by hand.
  await desk.riffle.app.evaluate(({ Menu }) => {
    Menu.prototype.popup = function () {
      Object.assign(globalThis, { poppedUp: this });
    };
  });
  await desk.select(1000, 5000);
  await desk.waveform.click({ button: 'right' });
  await expect
    .poll(() => desk.riffle.app.evaluate(() => globalThis.poppedUp?.getMenuItemById('paste').enabled))
    .toBe(false);
  await desk.riffle.app.evaluate(() => globalThis.poppedUp.getMenuItemById('trim').click({}));
  await desk.hasLength(4000);
});

test('every channel of a wide file can be brought into view', async ({ edit, home }) => {
  const path = join(home, 'wide.wav');
  sox('-n', '-r', '8000', '-c', '64', '-b', '16', path, 'synth', '1', 'sine', '50', 'vol', '0.5');
  const desk = await edit(path);
  await desk.page.getByRole('slider', { name: /^Channels/ }).press('End');
  await expect(desk.page.getByRole('list', { name: 'Channels' }).getByRole('listitem').last()).toHaveText('64');
  await desk.drawn();
  expect((await desk.painted('wave-rms')).bottom).toBeGreaterThan(0.95);
});
