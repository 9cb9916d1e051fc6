import { readFileSync } from 'node:fs';
import { listenAt } from '../support/ear';
import { ebur128 } from '../support/ebur128';
import { tone, toneDb } from '../support/levels';
import { signalFile, sine, sparseFile } from '../support/signal-file';
import { generate, samplesOf } from '../support/signals';
import { expect, test } from '../support/speaker';

const position = async (desk) => Number(await desk.page.getByRole('timer', { name: 'Position' }).textContent());

/** Each second has a tone of its own, so a sound tells where it came from. */
const STEP_COUNT = 100;
const hzOfStep = (step) => 400 + 100 * step;
const staircase = (home) => signalFile(home, STEP_COUNT, (time) => sine(hzOfStep(Math.floor(time)), -12, time));

/** The step that each 50 ms at the speaker is from. Blocks with no whole tone of the staircase in them are left out. */
function stepsIn(samples: Float32Array, first: number, last: number) {
  const steps = [];
  for (let start = 0; start + 2400 <= samples.length; start += 2400) {
    const block = samples.subarray(start, start + 2400);
    for (let step = first; step <= last && block.some(Boolean); step++) {
      if (Math.abs(toneDb(block, hzOfStep(step)) + 12) < 2) steps.push(step);
    }
  }
  return steps;
}

test('the meter shows the peak, the true peak and the loudness of what is played', async ({ edit, home, pulse }) => {
  // Its samples all miss the crests, by 3 dB.
  const sampleAt = (time) => 0.5 * Math.sin(2 * Math.PI * 12_000 * time + Math.PI / 4);
  const desk = await edit(signalFile(home, 60, sampleAt), { env: pulse.env });
  const { integratedLufs } = ebur128(generate(240_000, 1, 48_000, (frame) => sampleAt(frame / 48_000)));
  const ear = await listenAt(pulse);
  await desk.press('Space');
  await ear.hears({ 12_000: -6 });
  const lufs = integratedLufs.toFixed(1).replace('-', '−');
  await expect(desk.page.getByRole('group', { name: 'Output levels' })).toHaveText(`Peak −9.0 True −6.0 ${lufs} LUFS`);
  await expect(desk.page.getByRole('meter', { name: 'Left output level' })).toHaveAttribute(
    'aria-valuetext',
    'Peak -9 dBFS',
  );
  await desk.press('Space', 'Shift+L');
  await expect(desk.page.getByRole('meter', { name: 'Left input level' })).toBeVisible();
  await expect(desk.dialog('Listening')).toContainText(
    `Peak −9.0 dBFS True peak −6.0 dBTP Short-term loudness ${lufs} LUFS`,
  );
});

test('the volume reaches +40 dB, belongs to its tab, and changes neither the meter nor the file', async ({
  edit,
  home,
  pulse,
}) => {
  const loud = signalFile(home, 2, (time) => sine(500, -10, time), { name: 'loud.wav' });
  const quiet = signalFile(home, 2, (time) => sine(1000, -50, time), { bits: 24 });
  const before = readFileSync(quiet);
  const desk = await edit([loud, quiet], { env: pulse.env });
  const ear = await listenAt(pulse);
  await desk.press('l', 'Space');
  await ear.hears({ 1000: -50 });
  await desk.press(...Array(22).fill('Ctrl+ArrowUp'));
  await ear.hears({ 1000: -10 });
  await expect(desk.button('Listening: +40 dB')).toBeVisible();
  await expect(desk.page.getByRole('group', { name: 'Output levels' })).toContainText('Peak −50.0');
  await desk.button('Listening: +40 dB').click();
  await desk.dialog('Listening').getByRole('textbox', { name: 'Volume' }).fill('30');
  await ear.hears({ 1000: -20 });
  await desk.press('Escape');
  await desk.titled('signal.wav');
  await desk.press('Ctrl+PageDown', 'Space');
  await ear.hears({ 500: -10, 1000: null });
  expect(readFileSync(quiet).equals(before)).toBe(true);
});

test('Play Faster works while playing, keeps the pitch, and keeps the playhead on its sound', async ({
  edit,
  home,
  pulse,
}) => {
  const desk = await edit(staircase(home), { env: pulse.env });
  const ear = await listenAt(pulse);
  await desk.select(40 * 48_000, 40 * 48_000);
  await desk.press('Space');
  await expect.poll(() => position(desk)).toBeGreaterThan(40.2 * 48_000);
  await desk.page.getByRole('timer').evaluate((timer) => {
    globalThis.shown = [];
    new MutationObserver(() => globalThis.shown.push(Number(timer.textContent))).observe(timer, {
      subtree: true,
      characterData: true,
    });
  });
  await desk.press('=', '=', '=');
  await expect(desk.button('Listening: 2×')).toBeVisible();
  const changedAt = Math.ceil((await position(desk)) / 48_000);
  await expect.poll(() => position(desk), { intervals: [50] }).toBeGreaterThan((changedAt + 9) * 48_000);
  await desk.press('p');
  await desk.said('Paused');
  const pausedAt = (await position(desk)) / 48_000;
  await expect.poll(() => ear.heard().subarray(-24_000).some(Boolean)).toBe(false);

  const steps = stepsIn(ear.heard(), 38, 70);
  expect([...new Set(steps)]).toEqual(Array.from({ length: steps.at(-1) - 39 }, (_, index) => 40 + index));
  expect(Math.abs(steps.at(-1) + 0.5 - pausedAt)).toBeLessThan(1.5);
  // Half a second is ten blocks, less one or two at its edges.
  const lengths = [2, 3, 4, 5, 6, 7, 8]
    .map((later) => steps.filter((step) => step === changedAt + later).length)
    .sort((a, b) => a - b);
  expect([8, 9, 10]).toContain(lengths[3]);
  const shown = await desk.page.evaluate(() => globalThis.shown);
  expect(shown.filter((frame) => frame < 40 * 48_000 || frame > (pausedAt + 0.1) * 48_000)).toEqual([]);
});

test('Play Slower keeps the pitch, and tape mode goes on down to a tenth, where ultrasound is heard', async ({
  edit,
  home,
  pulse,
}) => {
  const path = signalFile(home, 3, (time) => sine(50_000, -12, time) + sine(2000, -20, time), { sampleRate: 192_000 });
  const desk = await edit(path, { env: pulse.env });
  const ear = await listenAt(pulse);
  await desk.press('l', 'Space', '-', '-', '-');
  await expect(desk.button('Listening: 0.5×')).toBeVisible();
  await ear.hears({ 2000: -20, 1000: null });
  await desk.riffle.menu('tapeMode');
  await ear.hears({ 2000: null, 1000: -20 });
  await desk.press('-', '-', '-');
  await expect(desk.button('Listening: 0.1× tape')).toBeVisible();
  await ear.hears({ 5000: -12, 200: -20 });
  await desk.press('0');
  await ear.hears({ 2000: -20, 5000: null });
});

test('an effect is previewed at the chosen speed', async ({ edit, home, pulse }) => {
  const desk = await edit(
    signalFile(home, 10, (time) => sine(1000, -12, time)),
    { env: pulse.env },
  );
  const ear = await listenAt(pulse);
  await desk.riffle.menu('tapeMode');
  await desk.press('=', '=');
  await desk.riffle.menu('effect:gain');
  await desk.effectPanel('Gain').getByRole('textbox', { name: 'Gain' }).fill('-10');
  await desk.button('Preview').click();
  await ear.hears({ 1500: -22, 1000: null });
});

test('the skip keys move the cursor, and playback, and stop at the end', async ({ edit, home, pulse }) => {
  const desk = await edit(staircase(home), { env: pulse.env });
  const ear = await listenAt(pulse);
  await desk.press('Shift+Period', 'Shift+Period', '.', '.', ',', 'Shift+Comma');
  await desk.selected(16 * 48_000, 16 * 48_000);
  await desk.press('Space');
  await expect.poll(() => stepsIn(ear.heard(), 16, 16).length).toBeGreaterThan(0);
  await desk.press('Shift+Period');
  await expect.poll(() => stepsIn(ear.heard(), 31, 45).length).toBeGreaterThan(0);
  expect(new Set(stepsIn(ear.heard(), 16, 30)).size).toBeLessThan(10);
  await desk.press(...Array(5).fill('Shift+Period'));
  await expect(desk.button('Stop')).toBeDisabled();
  await desk.selected(STEP_COUNT * 48_000, STEP_COUNT * 48_000);
});

test('a drag on the ruler plays the sound under the pointer, and so do the scrub keys', async ({
  edit,
  home,
  pulse,
}) => {
  const desk = await edit(staircase(home), { env: pulse.env });
  const ear = await listenAt(pulse);
  const ruler = await desk.page.locator('.ruler').boundingBox();
  const moveTo = (seconds) => desk.page.mouse.move(ruler.x + (ruler.width * seconds) / STEP_COUNT, ruler.y + 10);
  await moveTo(10.5);
  await desk.page.mouse.down();
  for (const step of [70, 30]) {
    // A hand is never still, and each small move plays the place again.
    let moves = 0;
    const heardHere = async () => (
      await moveTo(step + 0.3 + (moves++ % 2) * 0.3),
      stepsIn(ear.heard(), step, step).length
    );
    await expect.poll(heardHere, { intervals: [100] }).toBeGreaterThan(0);
  }
  await desk.page.mouse.up();
  const [start, end] = await desk.selection();
  expect([Math.floor(start / 48_000), end]).toEqual([30, start]);
  await expect(desk.button('Stop')).toBeDisabled();

  await desk.select(50.5 * 48_000, 50.5 * 48_000);
  await expect
    .poll(async () => (await desk.press('i', 'u'), stepsIn(ear.heard(), 50, 50).length), { intervals: [100] })
    .toBeGreaterThan(0);
  expect([...new Set(stepsIn(ear.heard(), 0, STEP_COUNT))]).toEqual([70, 30, 50]);

  await desk.page.keyboard.down('Shift');
  await desk.drag(
    { x: ruler.x + ruler.width * 0.6, y: ruler.y + 10 },
    { x: ruler.x + ruler.width * 0.8, y: ruler.y + 10 },
  );
  expect((await desk.selection()).map((frame) => Math.round(frame / 24_000))).toEqual([101, 160]);
});

test('Skip Silences passes over ten minutes of nothing, at any speed', async ({ edit, home, pulse }) => {
  const path = sparseFile(home, 660, 48_000, [
    [0, samplesOf(tone(500, -12, 1))],
    [600, samplesOf(tone(900, -12, 60))],
  ]);
  const desk = await edit(path, { env: pulse.env });
  const ear = await listenAt(pulse);
  await desk.riffle.menu('skipSilences');
  await desk.press('=', '=', 'Space');
  await ear.hears({ 900: -12 });
  expect(await position(desk)).toBeGreaterThan(600 * 48_000);
  expect(stepsIn(ear.heard(), 1, 1).length).toBeGreaterThan(5);
  await expect(desk.button('Listening: 1.5× · Skip')).toBeVisible();
});

test('each lane has solo and mute, which work while playing, by pointer and by key', async ({ edit, home, pulse }) => {
  const path = signalFile(home, 4, (time, channel) => sine(500 * (channel + 1), -12, time), { channels: 2 });
  const desk = await edit(path, { env: pulse.env });
  const ear = await listenAt(pulse);
  const both = () => ear.hears({ 500: -12, 1000: null }, { 500: null, 1000: -12 });
  await desk.press('l', 'Space');
  await both();
  await desk.button('Solo R').click();
  await ear.hears({ 500: null, 1000: -12 });
  await desk.button('Solo R').click();
  await both();
  await desk.button('Mute R').click();
  await ear.hears({ 500: -12, 1000: null });
  await desk.press('ArrowDown', 'Shift+U');
  await expect(desk.button('Mute L')).toHaveAttribute('aria-pressed', 'true');
  await ear.hears({ 500: null, 1000: null });
  await desk.press('ArrowDown', 'Shift+S');
  await ear.hears({ 500: null, 1000: -12 });
  await desk.press('ArrowDown', 'Shift+S', 'Shift+U');
  await both();
  await desk.titled('signal.wav');
});
