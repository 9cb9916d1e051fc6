import { listenAt } from '../support/ear';
import { tone, toneDb } from '../support/levels';
import { signalFile, sine, sparseFile } from '../support/signal-file';
import { largestDifference, samplesOf } from '../support/signals';
import { expect, test } from '../support/speaker';
import { speech } from '../support/speech';
import { decodeWithFfmpeg } from '../support/tools';

const readOut = (desk) => desk.page.getByRole('status', { name: 'Read-out' });
const numbersIn = (text) =>
  [
    ...text
      .replaceAll(',', '')
      .replaceAll('−', '-')
      .matchAll(/(-?[\d.]+) (?:Hz|dB)/g),
  ].map(([, digits]) => Number(digits));

/** How far down the lane a frequency lies, on the whole logarithmic axis of audio at 48 kHz. */
const depthOf = (hz) => 1 - Math.log(hz / 20) / Math.log(1200);

/** The brightness of the spectrogram down one column, as the sum of each pixel's colours. */
const columnAt = (desk, x) =>
  desk.waveform
    .locator('canvas')
    .last()
    .evaluate((canvas, x) => {
      const { data } = canvas.getContext('2d').getImageData(canvas.width * x, 0, 1, canvas.height);
      return Array.from({ length: canvas.height }, (_, row) => data[4 * row] + data[4 * row + 1] + data[4 * row + 2]);
    }, x);

test('the frequency plot agrees with arithmetic, for each channel, at the pointer and by key, beside a held curve', async ({
  edit,
  home,
}) => {
  const sampleAt = (time, channel) =>
    time < 2 ? sine(440, channel ? -26.4 : -6.3, time) + sine(3001.7, -33.3, time) : sine(440, -50, time);
  const desk = await edit(signalFile(home, 4, sampleAt, { channels: 2, bits: 24 }));
  await desk.select(0, 96_000);
  await desk.press('f');
  const plot = desk.page.getByRole('region', { name: 'Frequency plot' });
  const slider = plot.getByRole('slider', { name: 'Frequency' });
  const reads = (text) => expect(slider).toHaveAttribute('aria-valuetext', text);
  await reads('440.0 Hz · A4, L −6.3 dB, R −26.4 dB');
  await expect(plot.locator('path[style]')).toHaveCount(2);

  const box = await slider.boundingBox();
  await desk.page.mouse.move(box.x + box.width * (1 - depthOf(3001.7)) + 2, box.y + 20);
  await reads('3,001.7 Hz · F♯7 +24¢, L −33.3 dB, R −33.3 dB');
  await expect(plot).toContainText('3,001.7 Hz · F♯7 +24¢ L −33.3 dB');
  await plot.getByRole('button', { name: 'Hold' }).click();
  await slider.focus();
  await desk.press('Shift+ArrowRight');
  await reads(/^3,001.7 Hz/);
  await desk.press('Shift+ArrowLeft');
  await desk.select(96_000, 192_000);
  await desk.press('ArrowUp');
  await reads('440.0 Hz · A4, R −50.0 dB, Held −6.3 dB, −26.4 dB');
  await expect(plot.locator('path.held')).toHaveCount(2);
});

test('the spectrogram has a read-out, a frequency zoom, a window size and a range, and shows with the waveform', async ({
  edit,
  home,
}) => {
  const desk = await edit(signalFile(home, 4, (time) => sine(1000, -30, time) + sine(1040, -30, time)));
  await desk.press('s');
  await desk.drawn();
  await desk.select(96_000, 96_000);
  await expect(readOut(desk)).toContainText('Strongest at 96000');
  const place = await desk.at(0.5, depthOf(1000));
  await desk.page.mouse.move(place.x, place.y);
  await expect
    .poll(async () => numbersIn(await readOut(desk).textContent()))
    .toEqual([expect.closeTo(1000, -1.4), expect.closeTo(-32, -1)]);

  await desk.page.keyboard.down('Alt');
  for (let turn = 0; turn < 3; turn++) await desk.page.mouse.wheel(0, -240);
  await desk.page.keyboard.up('Alt');
  await desk.button('Spectrogram settings').click();
  const settings = desk.dialog('Spectrogram settings');
  const edges = () => Promise.all(['From', 'To'].map((name) => settings.getByRole('textbox', { name }).inputValue()));
  await expect
    .poll(async () => (await edges()).map(Number))
    .toEqual([expect.closeTo(613, -1.5), expect.closeTo(1488, -1.8)]);
  await settings.getByRole('button', { name: 'Show Every Frequency' }).click();
  await expect.poll(edges).toEqual(['20', '24000']);
  await settings.getByLabel('Axis').selectOption('Linear');
  await settings.getByRole('textbox', { name: 'From' }).fill('920');
  await settings.getByRole('textbox', { name: 'To' }).fill('1120');

  /** The brightness at 1,000 Hz, and halfway to the other tone. */
  const brightness = async () => {
    await desk.drawn();
    const column = await columnAt(desk, 0.25);
    return [0.6, 0.5].map((depth) => column[Math.round(depth * column.length)]);
  };
  await settings.getByLabel('Window').selectOption('16384 (340 ms)');
  const [onTone, between] = await brightness();
  expect(onTone - between).toBeGreaterThan(200);
  await settings.getByLabel('Brightest').selectOption('−30 dB');
  expect((await brightness())[0]).toBeGreaterThan(onTone + 150);
  await settings.getByLabel('Darkest').selectOption('−60 dB');
  expect((await brightness())[1]).toBeLessThan(30);
  await settings.getByLabel('Window').selectOption('512 (11 ms)');
  const blurred = await brightness();
  expect(Math.abs(blurred[0] - blurred[1])).toBeLessThan(40);

  await settings.getByLabel('Show the waveform too').check();
  await desk.press('Escape');
  await desk.drawn();
  await expect(desk.waveform.locator('canvas')).toHaveCount(2);
  expect(await desk.painted('wave-rms')).not.toBeNull();
  await desk.waveform.focus();
  await desk.press('Alt+Shift+ArrowDown');
  await desk.said('Showing 920 to 1,320 Hz');
});

/** Speech with a beep of 1,400 Hz from 2.05 to 2.55 s. */
function beepOverSpeech(home) {
  const voice = samplesOf(speech(48_000));
  const beep = (time) => Math.min(1, Math.max(0, Math.min(time - 2.05, 2.55 - time) / 0.005)) * sine(1400, -8, time);
  return signalFile(home, 6, (time) => voice[Math.round(time * 48_000)] / 4 + beep(time), { bits: 24 });
}

for (const [button, step] of [
  ['Turn Down', 'Turn Down Band'],
  ['Heal', 'Heal'],
]) {
  test(`${button} on a box lowers a beep over speech by 40 dB, and changes no sample outside its time`, async ({
    edit,
    home,
  }) => {
    const path = beepOverSpeech(home);
    const before = decodeWithFfmpeg(path);
    const desk = await edit(path);
    await desk.press('s');
    await desk.drawn();
    await expect(desk.button(button)).toBeDisabled();
    await desk.drag(await desk.at(2 / 6, depthOf(1650)), await desk.at(2.6 / 6, depthOf(1200)));
    const [start, end] = await desk.selection();
    await desk.button(button).click();
    await desk.hasHistory(step);
    await desk.save();
    const after = decodeWithFfmpeg(path);
    expect(toneDb(before.subarray(start, end), 1400) - toneDb(after.subarray(start, end), 1400)).toBeGreaterThan(40);
    expect(largestDifference(after.slice().fill(0, start, end), before.slice().fill(0, start, end))).toBe(0);
  });
}

test('a box is heard by itself, is set by keyboard, and gives its band to Delete and to the effect panel', async ({
  edit,
  home,
  pulse,
}) => {
  const desk = await edit(
    signalFile(home, 4, (time) => sine(500, -12, time) + sine(3000, -12, time)),
    { env: pulse.env },
  );
  const ear = await listenAt(pulse);
  await desk.select(24_000, 168_000);
  await desk.press('b');
  await expect(desk.dialog('Box').getByRole('textbox', { name: 'From' })).toBeFocused();
  await desk.page.keyboard.type('2500');
  await desk.press('Tab');
  await desk.page.keyboard.type('3500');
  await desk.press('Enter');
  await expect(desk.waveform).toBeFocused();
  await desk.said('2,500 to 3,500 Hz');
  await desk.press('l', 'Space');
  await ear.hears({ 500: null, 3000: -12 });

  await desk.riffle.menu('effect:turn-down-band');
  const panel = desk.effectPanel('Turn Down Band');
  await expect(panel.getByRole('textbox', { name: 'From' })).toHaveValue('2500');
  await panel.getByRole('textbox', { name: 'Amount' }).fill('20');
  await ear.hears({ 500: -12, 3000: -32 });
  await desk.press('Escape', 'Delete');
  await desk.hasHistory('Silence Box');
  await desk.hasLength(192_000);
  await ear.hears({ 500: -12, 3000: null });
});

test('in ten hours, the spectrogram finds a short beep, which is plotted, heard faster and healed', async ({
  edit,
  home,
  pulse,
}) => {
  const beepAt = 27_123.4;
  const path = sparseFile(home, 36_000, 8000, [
    [beepAt, samplesOf(tone(1000, -12, 0.1, 8000))],
    [35_900, samplesOf(tone(300, -12, 100, 8000))],
  ]);
  const desk = await edit(path, { env: pulse.env });
  const ear = await listenAt(pulse);
  const beep = [beepAt - 0.1, beepAt + 0.2].map((time) => Math.round(time * 8000));
  await desk.page.evaluate(() => {
    const note = () => (globalThis.sawProgress ||= !!document.querySelector('progress[aria-label^=Refining]'));
    new MutationObserver(note).observe(document.body, { subtree: true, childList: true });
  });
  await desk.press('s');
  await expect.poll(() => desk.page.evaluate(() => globalThis.sawProgress)).toBe(true);
  const { width } = await desk.waveform.boundingBox();
  const brightest = async () => {
    await desk.drawn();
    const columns = await Promise.all([-1, 0, 1].map((by) => columnAt(desk, beepAt / 36_000 + by / width)));
    return Math.max(...columns.flat());
  };
  expect(await brightest()).toBeGreaterThan(450);

  await desk.select(beep[0] + 800, beep[1] - 800);
  await desk.press('f');
  await expect(desk.page.getByRole('slider', { name: 'Frequency' })).toHaveAttribute(
    'aria-valuetext',
    '1,000.0 Hz · B5 +21¢, −12.0 dB',
  );
  await desk.press('f');
  await desk.select(beep[0], beep[1]);
  await desk.press('b');
  await desk.dialog('Box').getByRole('textbox', { name: 'From' }).fill('20');
  await desk.press('Enter', 'h');
  await desk.hasHistory('Heal');
  await expect.poll(brightest).toBeLessThan(350);

  await desk.select(35_910 * 8000, 35_910 * 8000);
  await desk.press('=', '=', 'Space');
  await ear.hears({ 300: -12 });
});

test('the decibel scale shows a quiet sound at its level', async ({ edit, home }) => {
  const desk = await edit(signalFile(home, 4, (time) => sine(1000, -30, time)));
  const height = async () => (await desk.drawn(), 0.5 - (await desk.painted('wave-peak')).top);
  expect(await height()).toBeLessThan(0.02);
  await desk.riffle.menu('decibelScale');
  // The scale spans 60 dB, and stops a little short of the lane's edge.
  await expect.poll(height).toBeCloseTo(0.483 / 2, 2);
});

test('float audio above full scale is not painted as clipped, and can be shown whole or turned down', async ({
  edit,
  home,
}) => {
  const path = signalFile(home, 4, (time) => sine(1000, time > 2 ? 12 : -6, time), { float: true });
  const desk = await edit(path);
  await expect(desk.page.getByText('Peaks reach +12.0 dBFS')).toBeVisible();
  await desk.button('Show Peaks').click();
  await desk.drawn();
  const close = (value) => expect.closeTo(value, 1.5);
  expect(await desk.painted('wave-clipped')).toBeNull();
  expect(await desk.painted('wave-over')).toEqual({
    left: close(0.5),
    right: close(1),
    top: close(0.02),
    bottom: close(0.98),
  });
  expect(await desk.painted('wave-rms')).toMatchObject({ right: close(1), top: close(0.38) });
  await desk.titled('signal.wav');
  await desk.button('Turn Down to Fit').click();
  await expect(desk.page.getByText('Peaks reach')).toHaveCount(0);
  await desk.save();
  expect(toneDb(decodeWithFfmpeg(path).subarray(100_000), 1000)).toBeCloseTo(-1, 2);
});
