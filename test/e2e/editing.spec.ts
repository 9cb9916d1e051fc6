import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SILENT, readCounter } from '../support/counter';
import { expect, runsIn, test } from '../support/editor';
import { decodeWithSox, probe, sox } from '../support/tools';

test('trim, delete, undo and redo by key give exact frames, and undo goes back past a save', async ({
  edit,
  counter,
}) => {
  const original = readFileSync(counter);
  const desk = await edit(counter);
  await desk.select(1001, 150_001);
  await desk.press('Ctrl+t');
  await desk.hasLength(149_000);
  await desk.titled('*counter.wav');
  await desk.select(9000, 19_000);
  await desk.press('Delete', 'Ctrl+z', 'Ctrl+Shift+z', 'Ctrl+z', 'Ctrl+y');
  await desk.hasLength(139_000);
  await desk.save();
  expect(runsIn(counter)).toEqual([
    [1001, 10_001],
    [20_001, 150_001],
  ]);

  await desk.press('Ctrl+z', 'Ctrl+z');
  await desk.hasLength(192_000);
  await desk.save();
  expect(readFileSync(counter).equals(original)).toBe(true);
});

test('cut, paste, silence and insert silence', async ({ edit, counter }) => {
  const desk = await edit(counter);
  await desk.select(0, 1000);
  await desk.press('Ctrl+x', 'End', 'Ctrl+v');
  await desk.selected(191_000, 192_000);
  await desk.select(100, 110);
  await desk.press('Ctrl+l', 'Home');
  await desk.riffle.menu('insertSilence');
  await desk.dialog('Insert Silence').getByLabel('Length').fill('5');
  await desk.press('Enter');
  await desk.hasLength(192_005);
  await desk.save();
  const counts = (first, count) => Array.from({ length: count }, (_, index) => first + index);
  const silence = (count) => Array(count).fill(SILENT);
  const expected = [silence(5), counts(1000, 100), silence(10), counts(1110, 190_890), counts(0, 1000)].flat();
  expect(Buffer.from(readCounter(counter).buffer).equals(Buffer.from(Int32Array.from(expected).buffer))).toBe(true);
});

test('audio moves between tabs, into a new file and onto the end, converted as needed', async ({
  edit,
  counter,
  home,
}) => {
  const mono = join(home, 'mono.wav');
  sox('-n', '-r', '24000', '-c', '1', '-b', '24', mono, 'synth', '1', 'sine', '440', 'vol', '0.5');
  const desk = await edit([mono, counter]);
  await desk.select(48_000, 96_000);
  await desk.press('Ctrl+c', 'Ctrl+PageUp');
  await desk.titled('mono.wav');
  await desk.press('Ctrl+v');
  await desk.hasLength(48_000);
  await desk.riffle.answer(counter);
  await desk.riffle.menu('appendFile');
  await desk.hasLength(144_000);
  await desk.save();
  expect(probe(mono)).toMatchObject({ codec: 'pcm_s24le', sampleRate: 24_000, channelCount: 1, frameCount: 144_000 });

  await desk.press('Ctrl+Shift+v');
  await expect(desk.page.getByRole('tablist', { name: 'Open files' }).getByRole('tab')).toHaveCount(3);
  await desk.hasLength(48_000);
  await desk.riffle.answer(join(home, 'new'));
  await desk.save();
  expect(runsIn(join(home, 'new.wav'))).toEqual([[48_000, 96_000]]);

  await desk.page.getByRole('tab', { name: 'counter.wav' }).click();
  await desk.selected(48_000, 96_000);
});

test('the History list goes to any step', async ({ edit, counter }) => {
  const desk = await edit(counter);
  for (const length of [191_000, 190_000, 189_000]) {
    await desk.select(0, 1000);
    await desk.press('Delete');
    await desk.hasLength(length);
  }
  const steps = (await desk.showPanel('History')).getByRole('option');
  await expect(steps).toHaveText([/Original/, /Delete/, /Delete/, /Delete/]);
  await steps.nth(1).click();
  await desk.hasLength(191_000);
  await desk.press('End');
  await desk.hasLength(189_000);
  await steps.first().click();
  await desk.titled('counter.wav');
});

test('Z snaps to zero crossings, and one command trims silence from both ends', async ({ edit, home }) => {
  const path = join(home, 'tone.wav');
  sox('-n', '-r', '48000', '-c', '1', '-b', '16', path, 'synth', '1', 'sine', '100', 'vol', '0.5', 'pad', '1', '2');
  const desk = await edit(path, { settings: { silencePaddingSeconds: 0 } });
  await desk.select(48_000 + 2450, 48_000 + 4750);
  await desk.press('z');
  await desk.selected(48_000 + 2400, 48_000 + 4800);
  await desk.press('Ctrl+Shift+t');
  await desk.save();
  expect(Math.abs(decodeWithSox(path).length - 48_000)).toBeLessThan(480);
});

test('tags and broadcast fields are edited in any script, with undo', async ({ edit, counter }) => {
  const desk = await edit(counter);
  const panel = await desk.showPanel('File info');
  await panel.getByLabel('Title').fill('Река 川 <b>1</b>');
  await desk.press('Enter');
  await panel.getByLabel('Artist').fill('to be undone');
  await desk.press('Enter');
  await expect(desk.waveform).toBeFocused();
  await desk.press('Ctrl+z');
  await expect(panel.getByLabel('Artist')).toHaveValue('');

  const date = panel.getByPlaceholder('YYYY-MM-DD').last();
  await date.fill('next week');
  await desk.press('Enter');
  await expect(date).toHaveAccessibleDescription(/YYYY-MM-DD/);
  await date.fill('2024-02-29');
  await desk.press('Enter');
  await expect(desk.waveform).toBeFocused();
  await desk.save();
  expect(probe(counter).tags).toMatchObject({ title: 'Река 川 <b>1</b>', date: '2024-02-29' });
  expect(probe(counter).tags).not.toHaveProperty('artist');
  expect(runsIn(counter)).toEqual([[0, 192_000]]);
  await expect(panel.getByRole('list', { name: 'Chunks' })).toContainText(/bext[^]*data|data[^]*bext/);
});
