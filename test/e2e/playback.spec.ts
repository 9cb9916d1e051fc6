import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataFolderOf } from '../support/app';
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

const stopped = (desk) => expect(desk.page.getByRole('button', { name: 'Stop' })).toBeDisabled();
const position = async (desk) => Number(await desk.page.getByRole('timer', { name: 'Position' }).textContent());
const passes = (desk, frame) => expect.poll(() => position(desk), { intervals: [20] }).toBeGreaterThan(frame);
const heardRuns = (speaker) => runsOf(trimSilence(decodeCounter(speaker.heard())));

/**
 * Records the speaker during `play`, until playback has ended, and checks the runs of the counter in it. The virtual
 * speaker has no real-time priority and drops out when the machine stalls, so a performance may be repeated. One must be
 * exact.
 */
function expectToHear(desk, pulse, play, check) {
  return expect(async () => {
    const speaker = await pulse.recordSpeaker();
    try {
      await play(speaker);
      await expect.poll(() => speaker.heard().some((byte) => byte !== 0)).toBe(true);
      await stopped(desk);
      const tail = speaker.heard().length + 48_000;
      await expect.poll(() => speaker.heard().length).toBeGreaterThan(tail);
      check(heardRuns(speaker));
    } finally {
      await speaker.stop();
    }
  }).toPass({ timeout: 120_000 });
}

const exactly =
  (...runs) =>
  (heard) =>
    expect(heard).toEqual(runs);

test('the speaker plays exactly the selection, and then exactly what a cut would leave', async ({
  edit,
  counter,
  pulse,
}) => {
  const desk = await edit(counter, { env: pulse.env });
  await desk.select(20_001, 70_003);
  await expectToHear(desk, pulse, () => desk.press('Space'), exactly([20_001, 70_003]));
  await desk.select(20_001, 170_003);
  await expectToHear(desk, pulse, () => desk.press('c'), exactly([0, 20_001], [170_003, 192_000]));
});

test('an empty window readies the editor and the output unseen, and the first file then plays', async ({
  edit,
  counter,
  pulse,
  home,
}) => {
  const desk = await edit([], { env: pulse.env, settings: { panel: 'info' } });
  const open = desk.page.getByRole('button', { name: 'Open a File…' });
  await open.focus();
  const outputs = new Map();
  const inspector = await desk.page.context().newCDPSession(desk.page);
  for (const event of ['WebAudio.contextCreated', 'WebAudio.contextChanged']) {
    inspector.on(event, ({ context }) => outputs.set(context.contextId, context.contextState));
  }
  await inspector.send('WebAudio.enable');
  // The output is the last thing to be readied.
  await expect.poll(() => [...outputs.values()]).toEqual(['suspended']);
  await expect(desk.page.locator('[inert], [role=application], [role=tab]:visible')).toHaveCount(0);
  await expect(open).toBeFocused();

  await desk.riffle.open(counter);
  await desk.drawn();
  await desk.select(20_001, 70_003);
  await expectToHear(desk, pulse, () => desk.press('Space'), exactly([20_001, 70_003]));
  expect([...outputs.values()]).toEqual(['running']);
  expect(readFileSync(join(dataFolderOf(home), 'logs', 'riffle.log'), 'utf8')).not.toContain('[error]');
});

test('a loop has no gap, and ends with its round when it is turned off', async ({ edit, counter, pulse }) => {
  const desk = await edit(counter, { env: pulse.env });
  await desk.select(70_000, 80_001);
  async function play(speaker) {
    await desk.press('l', 'Space');
    await expect.poll(() => heardRuns(speaker).length, { intervals: [50] }).toBeGreaterThan(3);
    await desk.press('l');
  }
  await expectToHear(desk, pulse, play, (runs) => expect([...new Set(runs.map(String))]).toEqual(['70000,80001']));
});

test('a loop follows the selection', async ({ edit, counter, pulse }) => {
  const desk = await edit(counter, { env: pulse.env });
  await desk.select(70_000, 80_000);
  const speaker = await pulse.recordSpeaker();
  await desk.press('l', 'Space');
  await desk.select(75_000, 77_000);
  await expect.poll(() => heardRuns(speaker).slice(-4, -1)).toEqual(Array(3).fill([75_000, 77_000]));
});

test('the playhead moves, takes the view along, and holds its place in a pause', async ({ edit, counter, pulse }) => {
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
  await desk.press('p');
  await passes(desk, held);
  await desk.press('Space');
  await stopped(desk);
});

test('an edit during playback is heard, with no gap', async ({ edit, counter, pulse }) => {
  const desk = await edit(counter, { env: pulse.env });
  async function play() {
    await desk.press('Ctrl+z', 'Home', 'Space');
    await desk.select(120_000, 180_000);
    await desk.press('Delete');
  }
  await expectToHear(desk, pulse, play, exactly([0, 120_000], [180_000, 192_000]));
});

test('the output picker sends playback to the chosen device', async ({ edit, counter, pulse }) => {
  await pulse.control('set-default-sink', 'feed');
  const desk = await edit(counter, { env: pulse.env });
  await desk.press('Ctrl+,');
  await desk.dialog('Preferences').getByLabel('Output').selectOption('Speaker');
  await desk.press('Escape');
  await desk.select(70_000, 90_000);
  await expectToHear(desk, pulse, () => desk.press('Space'), exactly([70_000, 90_000]));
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
