import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, runsIn, test } from '../support/editor';
import { bodyOf, ixmlChunk, trackList } from '../support/metadata-chunks';
import { signalFile } from '../support/signal-file';
import { largestDifference, noise } from '../support/signals';
import { decodeWithFfmpeg, filterWithFfmpeg, probe } from '../support/tools';

const NAMES = ['Mix L', 'Mix R', 'Boom', 'Anna', 'Ben', 'Cleo', 'Plant 1', 'Plant 2'];
const channelOf = (samples, channel, count) => samples.filter((_, at) => at % count === channel);

/** A second of different noise on each of eight named tracks, in 24 bits. */
function scene(home) {
  const samples = noise(8 * 48_000, 5, 0.4);
  const options = { name: 'scene.wav', channels: 8, bits: 24, after: [ixmlChunk(trackList(...NAMES))] };
  return signalFile(home, 1, (time, channel) => samples[Math.round(time * 48_000) * 8 + channel], options);
}

/** Float at half scale, in a square wave, so that every sample shows the gain. */
const square = (home) => signalFile(home, 2, (time) => (Math.round(time * 48_000) % 2 ? 0.5 : -0.5), { float: true });

async function centreOf(desk, name) {
  const box = await desk.page.getByRole('slider', { name, exact: true }).boundingBox();
  return { x: Math.round(box.x + box.width / 2), y: Math.round(box.y + 4) };
}

test('silence, paste over and an effect on some channels leave the others bit for bit', async ({ edit, home }) => {
  const path = scene(home);
  const before = decodeWithFfmpeg(path);
  const desk = await edit(path);
  await desk.select(0, 1000);
  await desk.button('Select Boom').click();
  await desk.press('Ctrl+c', 'ArrowDown');
  await desk.said('in Anna');
  await desk.select(5000, 5000);
  await desk.press('v');
  await desk.selected(5000, 6000);
  await desk.select(10_000, 20_000);
  await desk.button('Select Plant 1').click({ modifiers: ['ControlOrMeta'] });
  await desk.press('Ctrl+l');
  await desk.select(30_000, 40_000);
  await desk.riffle.menu('effect:reverse');
  await desk.hasHistory('Paste Over', 'Silence', 'Reverse');
  await desk.riffle.menu('effect:tempo');
  await expect(desk.effectPanel('Change Tempo')).toContainText('must take every channel');
  await desk.press('Escape');
  await desk.save();

  const expected = NAMES.map((_, channel) => channelOf(before, channel, 8));
  expected[3].set(expected[2].subarray(0, 1000), 5000);
  for (const channel of [3, 6]) expected[channel].fill(0, 10_000, 20_000).subarray(30_000, 40_000).reverse();
  const after = decodeWithFfmpeg(path);
  expect(expected.map((samples, channel) => largestDifference(channelOf(after, channel, 8), samples))).toEqual(
    Array(8).fill(0),
  );
  await desk.button('Only Anna, Plant 1').click();
  await expect(desk.page.getByRole('button', { name: /^Select /, pressed: true })).toHaveCount(0);
});

test('by keyboard alone, the boom track is pulled out of eight and faded', async ({ edit, home }) => {
  const path = scene(home);
  const desk = await edit(path, { settings: { dither: false } });
  await desk.press('Ctrl+a', 'ArrowDown', 'ArrowDown', 'ArrowDown', 'Ctrl+c', 'Ctrl+Shift+v');
  await desk.titled('*Untitled');
  await expect(desk.page.getByRole('list', { name: 'Channels' })).toHaveText('Boom');
  await desk.select(24_000, 48_000);
  await desk.press('Shift+O');
  await expect(desk.page.getByRole('slider', { name: 'Fade out' })).toBeFocused();
  await desk.press('Enter');
  await desk.hasHistory('Paste', 'Fade Out');
  await desk.riffle.answer(join(home, 'boom.wav'));
  await desk.save();
  expect(probe(join(home, 'boom.wav'))).toMatchObject({ codec: 'pcm_s24le', channelCount: 1 });
  expect(String(bodyOf(readFileSync(join(home, 'boom.wav')), 'iXML'))).toContain('<NAME>Boom</NAME>');
  const [boom, saved] = [channelOf(decodeWithFfmpeg(path), 2, 8), decodeWithFfmpeg(join(home, 'boom.wav'))];
  expect(largestDifference(saved.subarray(0, 24_000), boom.subarray(0, 24_000))).toBe(0);
  expect(largestDifference(saved, filterWithFfmpeg(boom, 48_000, 'afade=t=out:ss=24000:ns=24000'))).toBeLessThan(3e-5);
});

test('the handles drag a fade in, a fade out and the gain, with the waveform following, each as one step', async ({
  edit,
  home,
}) => {
  const path = square(home);
  const desk = await edit(path);
  const { mouse } = desk.page;
  await desk.select(24_000, 72_000);
  const { width } = await desk.waveform.boundingBox();
  const drawn = async () => (await desk.drawn(), desk.painted('wave-selected-rms'));
  /** The part of the lane's height that is painted, at a part of its width. */
  const heightAt = (x) =>
    desk.waveform
      .locator('canvas')
      .first()
      .evaluate((canvas, x) => {
        const { data } = canvas.getContext('2d').getImageData(canvas.width * x, 0, 1, canvas.height);
        return data.filter((alpha, at) => at % 4 === 3 && alpha > 0).length / canvas.height;
      }, x);
  const [whole, { top }] = [await heightAt(0.375), await drawn()];

  const lengths = [];
  for (const [name, by, x] of [
    ['Fade in', 0.25, 0.375],
    ['Fade out', -0.125, 0.6875],
  ]) {
    const from = await centreOf(desk, name);
    await mouse.move(from.x, from.y);
    await mouse.down();
    await mouse.move(from.x + width * by, from.y + 30, { steps: 5 });
    await expect.poll(() => heightAt(x)).toBeCloseTo(whole / 2, 1.5);
    lengths.push(Number(await desk.page.getByRole('slider', { name }).getAttribute('aria-valuenow')));
    await mouse.up();
    await desk.said(/Fade \w+ applied/);
    await desk.hasHistory(...['Fade In', 'Fade Out'].slice(0, lengths.length));
  }
  expect(lengths).toEqual([expect.closeTo(24_000, -2.5), expect.closeTo(12_000, -2.5)]);

  const from = await centreOf(desk, 'Gain');
  await mouse.move(from.x, from.y);
  await mouse.down();
  await mouse.move(from.x, from.y + 40, { steps: 5 });
  await expect(desk.page.getByRole('slider', { name: 'Gain' })).toHaveAttribute('aria-valuetext', '−6 dB');
  expect(0.5 - (await drawn()).top).toBeCloseTo((0.5 - top) / 2, 1.7);
  await mouse.up();
  await desk.hasHistory('Fade In', 'Fade Out', 'Gain');
  await desk.selected(24_000, 72_000);
  await desk.save();

  const gainAt = (frame) =>
    frame < 24_000 || frame >= 72_000
      ? 1
      : 10 ** (-6 / 20) * Math.min(1, (frame - 24_000) / lengths[0], (71_999 - frame) / lengths[1]);
  const saved = decodeWithFfmpeg(path).map(Math.abs);
  expect(
    largestDifference(
      saved,
      saved.map((_, frame) => 0.5 * gainAt(frame)),
    ),
  ).toBeLessThan(1e-6);
});

test('the keys work the same handles, and Escape calls a change off', async ({ edit, home }) => {
  const path = square(home);
  const desk = await edit(path);
  const handle = (name) => desk.page.getByRole('slider', { name, exact: true });
  await desk.select(0, 48_000);
  await desk.press('g');
  await expect(handle('Gain')).toBeFocused();
  await desk.press('ArrowUp', 'Escape');
  await expect(desk.waveform).toBeFocused();
  const from = await centreOf(desk, 'Gain');
  await desk.page.mouse.move(from.x, from.y);
  await desk.page.mouse.down();
  await desk.page.mouse.move(from.x, from.y + 40, { steps: 2 });
  await desk.press('Escape');
  await desk.page.mouse.move(from.x, from.y + 50);
  await desk.page.mouse.up();
  await desk.selected(0, 48_000);

  await desk.press('g');
  await expect(handle('Gain')).toBeFocused();
  await desk.press('Shift+ArrowDown', 'ArrowDown', 'Ctrl+ArrowUp', 'Enter');
  await desk.hasHistory('Gain');
  await desk.press('Shift+I');
  await expect(handle('Fade in')).toHaveAttribute('aria-valuenow', '48000');
  await desk.press('Home', 'Shift+ArrowRight', 'ArrowLeft');
  const length = Number(await handle('Fade in').getAttribute('aria-valuenow'));
  expect(length).toBeGreaterThan(1000);
  await desk.press('Enter');
  await desk.hasHistory('Gain', 'Fade In');
  await desk.save();
  const saved = decodeWithFfmpeg(path).map(Math.abs);
  const expected = saved.map((_, frame) =>
    frame < 48_000 ? 0.5 * 10 ** (-6.9 / 20) * Math.min(1, frame / length) : 0.5,
  );
  expect(largestDifference(saved, expected)).toBeLessThan(1e-6);
});

test('Paste Over and Fill with Room Tone move nothing', async ({ edit, counter }) => {
  const desk = await edit(counter);
  await desk.select(1000, 4000);
  await desk.press('Ctrl+c');
  await desk.select(50_000, 50_000);
  await desk.press('v');
  await desk.selected(50_000, 53_000);
  await desk.select(100_000, 107_001);
  await desk.press('t');
  await desk.hasHistory('Paste Over', 'Fill with Room Tone');
  await desk.save();
  expect(runsIn(counter)).toEqual([
    [0, 50_000],
    [1000, 4000],
    [53_000, 100_000],
    [1000, 4000],
    [1000, 4000],
    [1000, 2001],
    [107_001, 192_000],
  ]);
});

test('Paste Mix adds the clipboard to what is there', async ({ edit, home }) => {
  const samples = noise(48_000, 2, 0.4);
  const path = signalFile(home, 1, (time) => samples[Math.round(time * 48_000)]);
  const before = decodeWithFfmpeg(path);
  const desk = await edit(path);
  await desk.select(0, 10_000);
  await desk.press('Ctrl+c');
  await desk.select(20_000, 20_000);
  // No key may be lost while the paste before it has the document locked.
  await desk.press('Shift+V', 'Ctrl+z', 'Ctrl+Shift+z', 'Shift+V', 'Ctrl+z');
  await expect(desk.button('Redo')).toBeEnabled();
  await desk.hasHistory('Paste Mix', 'Paste Mix');
  await expect(desk.page.getByRole('complementary').getByRole('option', { selected: true })).toContainText(
    '1 Paste Mix',
  );
  await desk.save();
  const expected = before.map(
    (sample, frame) => sample + (frame >= 20_000 && frame < 30_000 ? before[frame - 20_000] : 0),
  );
  expect(largestDifference(decodeWithFfmpeg(path), expected)).toBe(0);
});
