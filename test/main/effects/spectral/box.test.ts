import { expect, test } from 'vitest';
import { applyEffect } from '../../../support/effects';
import { rmsDb, toneDb } from '../../../support/levels';
import { generate, largestDifference, noise, samplesOf } from '../../../support/signals';
import { speech } from '../../../support/speech';
import { filterWithFfmpeg } from '../../../support/tools';

const RATE = 48_000;
const range = { start: 96_000, end: 124_800 };
const voice = samplesOf(speech(RATE)).map((sample) => sample / 4);
const hiss = noise(voice.length, 1, 0.003);

/** Half a second at -8 dBFS, which starts 50 ms into the box, with edges of 5 ms. */
function beepAt(frame, hz) {
  const envelope = Math.min(1, Math.max(0, Math.min(frame - 98_400, 122_400 - frame) / 240));
  return 0.4 * Math.sin((Math.PI / 2) * envelope) ** 2 * Math.sin((2 * Math.PI * hz * frame) / RATE);
}

const withBeep = (under, hz) => generate(under.length, 1, RATE, (frame) => under[frame] + beepAt(frame, hz));
const inBox = (samples) => Float64Array.from(samples.subarray(range.start, range.end));
const bandAround = (hz) => ({ lowHz: hz - 250, highHz: hz + 250 });

test.each(['turn-down-band', 'heal'].flatMap((id) => [1000, 1400, 2717].map((hz) => [id, hz])))(
  '%s lowers a beep at %i Hz over speech by 40 dB, and leaves the voice beside the box',
  async (id, hz) => {
    const audio = withBeep(voice, hz);
    const result = await applyEffect(id, audio, bandAround(hz), { range });
    expect(toneDb(inBox(samplesOf(audio)), hz) - toneDb(result, hz)).toBeGreaterThan(40);
    const clean = inBox(voice);
    const below = (samples) =>
      rmsDb(filterWithFfmpeg(samples, RATE, 'lowpass=400,lowpass=400,lowpass=400,lowpass=400'));
    expect(below(result.map((sample, at) => sample - clean[at]))).toBeLessThan(below(clean) - 40);
  },
);

test('Turn Down Band lowers a tone by its amount', async () => {
  const audio = generate(240_000, 1, RATE, (frame) => 0.5 * Math.sin((2 * Math.PI * 1013 * frame) / RATE));
  const result = await applyEffect('turn-down-band', audio, { amountDb: 17, lowHz: 980, highHz: 1050 }, { range });
  expect(toneDb(result, 1013)).toBeCloseTo(-6.02 - 17, 1);
});

test('Heal leaves no hole: the box is as loud as the noise around it', async () => {
  const band = 'bandpass=2000:width_type=h:w=200,bandpass=2000:width_type=h:w=200';
  const result = await applyEffect('heal', withBeep(hiss, 2000), bandAround(2000), { range });
  const [healed, around] = [result, Float64Array.from(hiss)].map((samples) =>
    rmsDb(filterWithFfmpeg(samples, RATE, band)),
  );
  expect(Math.abs(healed - around)).toBeLessThan(3);
});

test('Heal takes no notice of a second beep nearby', async () => {
  const audio = generate(
    hiss.length,
    1,
    RATE,
    (frame) => hiss[frame] + beepAt(frame, 2000) + beepAt(frame + 36_000, 2000),
  );
  expect(toneDb(await applyEffect('heal', audio, bandAround(2000), { range }), 2000)).toBeLessThan(-75);
});

test('over every frequency, Heal takes out a click', async () => {
  const audio = generate(hiss.length, 1, RATE, (frame) => hiss[frame] + (frame === 100_000 ? 0.9 : 0));
  const result = await applyEffect(
    'heal',
    audio,
    { lowHz: 1, highHz: 24_000 },
    { range: { start: 99_000, end: 101_000 } },
  );
  expect(Math.max(...result.map(Math.abs))).toBeLessThan(0.012);
});

test.each(['turn-down-band', 'heal'])(
  '%s gives the same samples however it is read, and keeps mono as mono',
  async (id) => {
    const audio = generate(240_000, 2, RATE, (frame) => hiss[frame] + beepAt(frame, 1000));
    const [whole, parts] = await Promise.all(
      [65_536, 777].map((blockFrames) => applyEffect(id, audio, {}, { range, blockFrames })),
    );
    expect(largestDifference(whole, parts)).toBe(0);
    expect(whole.every((sample, at) => sample === whole[at ^ 1])).toBe(true);
  },
);

test.each([
  [{ lowHz: 2000, highHz: 2000 }, 'must end above its start'],
  [{ lowHz: 24_000, highHz: 30_000 }, 'must start below 24000 Hz'],
])('the band %o is refused', async (band, message) => {
  await expect(applyEffect('heal', withBeep(hiss, 1000), band)).rejects.toThrow(message);
});
