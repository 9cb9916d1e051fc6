import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { peakOf } from '../support/damage';
import { dataFolderOf } from '../support/app';
import type { Pulse } from '../support/pulse';
import { expect, test } from '../support/speaker';
import { noise, samplesOf } from '../support/signals';
import { speech } from '../support/speech';
import { decodeWithSox, probe, run, sox } from '../support/tools';
import { buildWav } from '../support/wav-builder';

/** Mono at 48 kHz: a second of a 1 kHz tone at each of the peaks. */
function tones(home, ...peaks) {
  const path = join(home, 'tones.wav');
  const samples = peaks.flatMap((peak) =>
    Array.from({ length: 48_000 }, (_, at) => peak * Math.sin((at * Math.PI) / 24)),
  );
  writeFileSync(path, buildWav({ float: true, sampleRate: 48_000, samples }));
  return path;
}

function noisyTake(home) {
  const voice = [...Array(48_000).fill(0), ...samplesOf(speech(48_000)).subarray(0, 4 * 48_000)];
  const hiss = noise(voice.length, 1, 0.004);
  const path = join(home, 'take.wav');
  writeFileSync(path, buildWav({ float: true, sampleRate: 48_000, samples: voice.map((x, at) => x / 8 + hiss[at]) }));
  return path;
}

/** Gives a function that waits until the last quarter of a second at the virtual speaker peaks at a level. */
async function listen(pulse: Pulse) {
  const speaker = await pulse.recordSpeaker();
  const latestPeak = () => {
    const pcm = speaker.heard();
    const end = pcm.length & ~1;
    return peakOf(new Int16Array(new Uint8Array(pcm.subarray(Math.max(0, end - 48_000), end)).buffer)) / 32768;
  };
  return (peak, digits = 2) => expect.poll(latestPeak, { intervals: [50] }).toBeCloseTo(peak, digits);
}

const history = async (desk) => (await desk.showPanel('History')).getByRole('option');

test('the preview follows the controls, the selection and Bypass, and changes nothing', async ({
  edit,
  home,
  pulse,
}) => {
  const desk = await edit(tones(home, 0.4, 0.2), { env: pulse.env });
  const hears = await listen(pulse);
  await desk.select(0, 48_000);
  await desk.riffle.menu('effect:gain');
  const panel = desk.effectPanel('Gain');
  await expect(desk.waveform).toBeVisible();
  await panel.getByRole('button', { name: 'Preview' }).click();
  await hears(0.4);
  await panel.getByRole('textbox', { name: 'Gain' }).fill('-20');
  await hears(0.04);
  await desk.select(48_000, 96_000);
  await hears(0.02);
  await panel.getByRole('button', { name: 'Bypass' }).click();
  await hears(0.2);
  await panel.getByLabel('Compare at equal loudness').check();
  await hears(0.02);
  await desk.press('Escape');
  await expect(panel).toBeHidden();
  await hears(0, 4);
  await desk.press('l', 'Space');
  await hears(0.2);
  await desk.titled('tones.wav');
});

test('Space plays through a compressor from its fields, and the meter shows the reduction', async ({
  edit,
  home,
  pulse,
}) => {
  const desk = await edit(tones(home, 0.5, 0.5), { env: pulse.env });
  const hears = await listen(pulse);
  await desk.press('l');
  await desk.riffle.menu('effect:compress');
  const panel = desk.effectPanel('Compressor');
  for (const [name, value] of Object.entries({ Threshold: -26.02, Ratio: 2, Knee: 0, 'Make-up': 0 })) {
    await panel.getByRole('textbox', { name }).fill(String(value));
  }
  await desk.press('Space');
  // The tone is 20 dB over the threshold, and comes out 10 dB over it.
  await hears(0.158);
  await expect(panel.getByRole('meter', { name: 'Reduction' })).toHaveAttribute('aria-valuetext', '10.0 dB');
});

test('noise is sampled from a selection, can be heard alone, and is taken out of the whole file', async ({
  edit,
  home,
  pulse,
}) => {
  const path = noisyTake(home);
  const desk = await edit(path, { env: pulse.env });
  const hears = await listen(pulse);
  await desk.riffle.menu('effect:reduce-noise');
  const panel = desk.effectPanel('Reduce Noise');
  await panel.getByRole('button', { name: 'Use Selection as Noise' }).click();
  await expect(panel.getByRole('alert')).toContainText('First select');
  await desk.select(0, 40_000);
  await panel.getByRole('button', { name: 'Use Selection as Noise' }).click();
  await expect(panel).toContainText('From your sample');
  await expect(panel).toContainText('Whole file');

  await desk.select(4000, 40_000);
  await panel.getByRole('button', { name: 'Removed' }).click();
  await panel.getByRole('button', { name: 'Preview' }).click();
  await hears(0.003, 2.7);
  await desk.waveform.focus();
  await desk.press('Escape', 'Enter');
  await desk.save();
  expect(peakOf(decodeWithSox(path).subarray(0, 40_000))).toBeLessThan(0.002);
});

test('an effect with no settings applies at once, Ctrl+R repeats one, and settings are remembered', async ({
  edit,
  home,
}) => {
  const path = tones(home, 0.4, 0.4);
  const before = decodeWithSox(path);
  const desk = await edit(path);
  expect(await desk.riffle.menuItem('repeatEffect')).toMatchObject({ enabled: false });
  await desk.riffle.menu('effect:invert');
  await desk.select(0, 48_000);
  await desk.riffle.menu('effect:gain');
  await desk.effectPanel('Gain').getByRole('textbox').fill('loud');
  await desk.press('Enter');
  await expect(desk.effectPanel('Gain').getByRole('textbox')).toHaveAttribute('aria-invalid', 'true');
  await desk.effectPanel('Gain').getByLabel('Preset').selectOption('Quieter by 6 dB');
  await desk.press('Enter');
  await expect(desk.waveform).toBeFocused();
  await desk.press('Ctrl+r');
  await expect(await history(desk)).toHaveText([/Original/, /Invert/, /Gain/, /Gain/]);
  await desk.save();
  const after = decodeWithSox(path);
  expect([after[12] / before[12], after[48_012] / before[48_012]]).toEqual([expect.closeTo(-(10 ** -0.6), 4), -1]);

  await desk.riffle.menu('effect:gain');
  await expect(desk.effectPanel('Gain').getByRole('textbox')).toHaveValue('-6');
  const stored = () => JSON.parse(readFileSync(join(dataFolderOf(home), 'settings.json'), 'utf8')).effectSettings;
  await expect.poll(stored).toEqual({ gain: { gainDb: -6 } });
});

test('a setting that the audio cannot take is explained in the panel, and cannot be applied', async ({
  edit,
  home,
}) => {
  const desk = await edit(tones(home, 0.4));
  await desk.riffle.menu('effect:low-pass');
  const panel = desk.effectPanel('Low-Pass Filter');
  await panel.getByRole('textbox').fill('30000');
  await expect(panel).toContainText('half the sample rate');
  await expect(panel.getByRole('button', { name: 'Apply' })).toBeDisabled();
  await panel.getByRole('textbox').fill('3000');
  await expect(panel.getByRole('button', { name: 'Apply' })).toBeEnabled();
});

test('every effect applies from the menu', async ({ edit, home }) => {
  const path = join(home, 'short.wav');
  sox(noisyTake(home), '-r', '16000', path, 'trim', '0', '3', 'pad', '1.5@2');
  const desk = await edit(path);
  const { effects } = (await desk.page.evaluate(() => window.riffle.call('getStartup', {}))).value.facts;
  expect(effects.length).toBeGreaterThanOrEqual(26);
  const steps = await history(desk);
  for (const [index, { id, parameters }] of effects.entries()) {
    await desk.riffle.menu(`effect:${id}`);
    if (parameters.length > 0) await desk.page.getByRole('button', { name: 'Apply' }).click();
    await expect(steps, id).toHaveCount(index + 2);
  }
});

test('a chain is built, reordered, saved, opened again and applied as one step', async ({ edit, home }) => {
  const path = tones(home, 0.4);
  const desk = await edit(path);
  const { page } = desk;
  await desk.riffle.menu('chains');
  for (const [label, field, value] of [
    ['Gain', 'Gain', '-6'],
    ['Normalise Peak', 'Peak level', '-14'],
  ]) {
    await page.getByRole('button', { name: 'Add Effect' }).click();
    await page.getByRole('menuitem', { name: label }).click();
    await page.getByRole('textbox', { name: field }).fill(value);
  }
  await page.getByRole('button', { name: 'Move Gain down' }).click();
  const steps = page.getByRole('list', { name: 'Steps' }).getByRole('listitem');
  await expect(steps).toHaveText([/^\s*Normalise Peak/, /^\s*Gain/]);
  await page.getByRole('button', { name: 'Save Chain…' }).click();
  await page.keyboard.type('<b>Mine</b>');
  await desk.press('Enter');
  await expect(desk.effectPanel('<b>Mine</b>')).toBeVisible();

  await desk.riffle.menu('finishPodcast');
  await desk.effectPanel('Podcast').getByRole('button', { name: 'Open' }).click();
  await page.getByRole('menuitem', { name: '<b>Mine</b>' }).click();
  await expect(steps).toHaveCount(2);
  await desk.press('Enter');
  await expect(await history(desk)).toHaveText([/Original/, /<b>Mine<\/b>/]);
  await desk.save();
  expect(peakOf(decodeWithSox(path))).toBeCloseTo(0.1, 4);
});

test('a noisy take becomes a finished MP3 in three actions', async ({ edit, home }) => {
  const desk = await edit(noisyTake(home));
  const mp3 = join(home, 'note.mp3');
  await desk.riffle.menu('finishVoiceNote');
  await desk.riffle.answer(mp3);
  await desk.effectPanel('Voice Note').getByRole('button', { name: 'Export MP3…' }).click();
  await expect.poll(() => existsSync(mp3)).toBe(true);
  expect(probe(mp3).codec).toBe('mp3');
  const { stderr } = run('ffmpeg', ['-i', mp3, '-af', 'ebur128', '-f', 'null', '-']);
  expect(Math.abs(Number(/Summary[^]*?I: +(\S+)/.exec(stderr)[1]) + 16)).toBeLessThanOrEqual(1);
  await desk.titled('take.wav');
});
