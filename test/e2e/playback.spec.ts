import { decodeCounter, trimSilence, writeCounterFile } from '../support/counter';
import { test as base, expect, runsOf } from '../support/editor';
import { startPulse, type Pulse } from '../support/pulse';

const test = base.extend<{ pulse: Pulse }>({
  pulse: async ({}, use) => {
    base.skip(process.platform !== 'linux', 'The virtual speaker needs PulseAudio.');
    const pulse = await startPulse({ microphone: false });
    await use(pulse);
    await pulse.stop();
  },
});

/**
 * Chromium turns a sample into 16 bits by scaling the positive half by 32,767 and cutting the fraction, so a positive
 * count arrives one lower. Both channels of the counter pass through this.
 */
function heardRuns(pcm: Buffer) {
  const samples = new Int16Array(new Uint8Array(pcm.subarray(0, pcm.length & ~3)).buffer);
  return runsOf(trimSilence(decodeCounter(Buffer.from(samples.buffer))));
}

const stopped = (desk) => expect(desk.page.getByRole('button', { name: 'Stop' })).toBeDisabled();
const position = async (desk) => Number(await desk.page.getByRole('timer', { name: 'Position' }).textContent());
const passes = (desk, frame) => expect.poll(() => position(desk), { intervals: [20] }).toBeGreaterThan(frame);

test('the speaker plays exactly the selection, and then exactly what a cut would leave', async ({
  edit,
  counter,
  pulse,
}) => {
  const desk = await edit(counter, { env: pulse.env });
  await desk.select(70_001, 120_003);
  let speaker = await pulse.recordSpeaker();
  await desk.press('Space');
  await expect.poll(() => heardRuns(speaker.heard())).toEqual([[70_001, 120_003]]);
  await stopped(desk);
  expect(heardRuns(await speaker.stop())).toEqual([[70_001, 120_003]]);

  speaker = await pulse.recordSpeaker();
  await desk.press('c');
  await expect
    .poll(() => heardRuns(speaker.heard()))
    .toEqual([
      [0, 70_001],
      [120_003, 192_000],
    ]);
});

test('a loop has no gap, and ends with its round when it is turned off', async ({ edit, counter, pulse }) => {
  const desk = await edit(counter, { env: pulse.env });
  await desk.select(70_000, 80_001);
  const speaker = await pulse.recordSpeaker();
  await desk.press('l', 'Space');
  await expect.poll(() => heardRuns(speaker.heard()).length).toBeGreaterThan(4);
  await desk.press('l');
  await stopped(desk);
  await expect.poll(() => [...new Set(heardRuns(speaker.heard()).map(String))]).toEqual(['70000,80001']);
});

test('the playhead moves, pauses, takes the view along and carries on through an edit', async ({
  edit,
  counter,
  pulse,
}) => {
  writeCounterFile(counter, 4_800_000);
  const desk = await edit(counter, { env: pulse.env });
  await desk.select(0, 20_000);
  await desk.press('Ctrl+e', 'Home', 'Space');
  await passes(desk, 48_000);
  await desk.press('p');
  await expect(desk.page.getByRole('button', { name: 'Pause' })).toHaveAttribute('aria-pressed', 'true');
  const held = await position(desk);
  await expect(desk.waveform.locator('.playhead')).toBeInViewport();
  await desk.press(']');
  await desk.selected(0, held);

  const speaker = await pulse.recordSpeaker();
  await desk.press('p');
  await desk.select(held + 240_000, 4_790_000);
  await passes(desk, held + 110_000);
  await desk.press('Delete');
  await expect.poll(() => heardRuns(speaker.heard()).slice(1)).toEqual([[4_790_000, 4_800_000]]);
  expect(heardRuns(speaker.heard())[0][1]).toBe(held + 240_000);
  await stopped(desk);
});

test('the output picker sends playback to the chosen device', async ({ edit, counter, pulse }) => {
  await pulse.control('set-default-sink', 'feed');
  const desk = await edit(counter, { env: pulse.env });
  await desk.press('Ctrl+,');
  await desk.dialog('Preferences').getByLabel('Output').selectOption('Speaker');
  await desk.press('Escape');
  await desk.select(70_000, 90_000);
  const speaker = await pulse.recordSpeaker();
  await desk.press('Space');
  await expect.poll(() => heardRuns(speaker.heard())).toEqual([[70_000, 90_000]]);
});

test('an effect can be heard before it is applied, and bypassed', async ({ edit, counter, pulse }) => {
  const desk = await edit(counter, { env: pulse.env });
  await desk.riffle.menu('effect:gain');
  const dialog = desk.dialog('Gain');
  await dialog.getByRole('textbox', { name: 'Gain' }).fill('-20');
  const speaker = await pulse.recordSpeaker();
  // The left channel of the counter sweeps the whole scale every 1.4 s.
  const peak = () => {
    const pcm = speaker.heard();
    return (
      new Int16Array(new Uint8Array(pcm.subarray(0, pcm.length & ~1)).buffer).reduce((a, b) => Math.max(a, b), 0) /
      32768
    );
  };
  await dialog.getByRole('button', { name: 'Preview' }).click();
  await expect.poll(peak).toBeCloseTo(0.1, 2);
  await dialog.getByLabel('Bypass').check();
  await expect.poll(peak).toBeCloseTo(1, 2);
  await desk.press('Escape');
  await desk.titled('counter.wav');
});
