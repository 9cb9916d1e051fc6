import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeCounter, findBreaks, readCounter, trimSilence, writeCounterFile } from '../support/counter';
import { PULSE_RATE as RATE } from '../support/pulse';
import { expect, test } from '../support/recording';
import { decodeWithFfmpeg, ffmpeg, probe, synth } from '../support/tools';

test('the computer’s sound is recorded exactly, follows the default output, and is never monitored', async ({
  pulse,
  enter,
  home,
}) => {
  await pulse.plug();
  const booth = await enter();
  await booth.live();
  await booth.riffle.menu('monitoring');
  await expect(booth.input.getByRole('img', { name: 'Monitoring' })).toBeVisible();
  await booth.input.getByLabel('Input device').selectOption('Computer’s sound');
  await expect(booth.input.getByRole('img', { name: 'Monitoring' })).toBeHidden();
  await booth.riffle.menu('monitoring');
  await booth.shows(/Monitoring is off while the computer’s sound is recorded/);

  const counter = writeCounterFile(join(home, 'counter.wav'), RATE);
  const path = await booth.record();
  await pulse.play(counter, 'speaker');
  await pulse.control(
    'load-module',
    'module-null-sink',
    'sink_name=phones',
    'norewinds=1',
    'format=s16le',
    `rate=${RATE}`,
  );
  await pulse.control('set-default-sink', 'phones');
  await expect
    .poll(() => pulse.control('list', 'short', 'sources'))
    .toMatch(/phones\.monitor.*RUNNING|phones\.monitor.*IDLE/);
  await booth.recordMore(path, 1.5);
  await pulse.play(counter, 'phones');
  await booth.recordMore(path, 0.5);
  await booth.stop();
  const counts = trimSilence(readCounter(path));
  // Monitoring would have added the count to itself.
  expect(counts.filter((count) => count >= 0)).toEqual(
    Int32Array.from({ length: 2 * RATE }, (_, frame) => frame % RATE),
  );
  expect(findBreaks(counts)).toHaveLength(2);
});

test('beside it, a microphone with another clock stays exact', async ({ pulse, enter, home }) => {
  await pulse.plugCounter({ ppm: 200 });
  const tone = synth(join(home, 'tone.wav'), '120 sine 1000 remix 1v0.5 1v0.1', 44_100);
  const booth = await enter();
  const { page } = booth.riffle;
  void pulse.play(tone, 'speaker');
  await page.getByRole('button', { name: 'Input options' }).click();
  await page.getByLabel('Add the computer’s sound').check();
  await expect(page.getByRole('meter', { name: 'Level of input 4' })).toHaveAttribute(
    'aria-valuetext',
    'Peak -20 dBFS',
  );
  await expect(page.getByLabel('Monitor the input')).toBeDisabled();
  await booth.press('Escape');
  const path = await booth.record();
  await booth.recordMore(path, 2);
  await booth.stop();

  expect(probe(path)).toMatchObject({ channelCount: 4, codec: 'pcm_s24le', sampleRate: RATE });
  expect(readFileSync(path, 'latin1')).toMatch(/<NAME>Computer L<\/NAME>.*<NAME>Computer R<\/NAME>/);
  const microphone = decodeCounter(ffmpeg('-i', path, '-af', 'pan=stereo|c0=c0|c1=c1', '-f', 's16le', '-'));
  expect(findBreaks(microphone)).toEqual([]);
  const left = decodeWithFfmpeg(path).filter((_, index) => index % 4 === 2);
  expect(Math.sqrt(left.reduce((sum, sample) => sum + sample ** 2, 0) / left.length)).toBeCloseTo(0.5 / Math.SQRT2, 2);
});

test('a sound that reaches both is recorded at the same moment in each', async ({ pulse, enter, home }) => {
  await pulse.plugLoop();
  const click = synth(join(home, 'click.wav'), '0.05 square 500 vol 0.5 pad 0.3 0.3');
  const booth = await enter({ settings: { addComputerSound: true, inputChannels: 'left' } });
  const path = await booth.record();
  await pulse.play(click, 'speaker');
  await booth.recordMore(path, 0.5);
  await booth.stop();
  const samples = decodeWithFfmpeg(path);
  const [microphone, computer] = [0, 1].map(
    (channel) => samples.findIndex((sample, at) => at % 3 === channel && sample > 0.25) / 3,
  );
  expect(microphone).toBeGreaterThan(0);
  expect(Math.abs(computer - microphone)).toBeLessThan(0.02 * RATE);
});

// Windows and macOS have only this way. Electron offers it on Linux too, with another system's audio underneath.
test('Electron’s loopback gives it alone and beside the microphone, and only once it is chosen', async ({
  pulse,
  enter,
  home,
}) => {
  await pulse.plugCounter();
  const tone = synth(join(home, 'tone.wav'), '120 sine 1000 vol 0.25');
  void pulse.play(tone, 'speaker');
  const booth = await enter({ settings: { capturePath: 'direct' } });
  const { page } = booth.riffle;
  await booth.hearing();
  const requests = await page.evaluate(() =>
    Promise.allSettled([
      navigator.mediaDevices.getDisplayMedia({ audio: true, video: true }),
      navigator.mediaDevices.getUserMedia({ video: { mandatory: { chromeMediaSource: 'desktop' } } }),
    ]),
  );
  expect(requests.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  const levelOf = (path, channel, channelCount) => {
    const sizes = decodeWithFfmpeg(path)
      .filter((_, at) => at % channelCount === channel)
      .map(Math.abs)
      .sort();
    return sizes[Math.floor(0.99 * sizes.length)];
  };

  await page.getByRole('button', { name: 'Input options' }).click();
  await page.getByLabel('Add the computer’s sound').check();
  await booth.input.getByRole('img', { name: 'With the computer’s sound' }).waitFor();
  await booth.press('Escape');
  const both = await booth.record();
  await booth.recordMore(both, 1);
  await booth.stop();
  expect(findBreaks(decodeCounter(ffmpeg('-i', both, '-af', 'pan=stereo|c0=c0|c1=c1', '-f', 's16le', '-')))).toEqual(
    [],
  );
  expect(levelOf(both, 3, 4)).toBeCloseTo(0.25, 2);

  await booth.input.getByLabel('Input device').selectOption('Computer’s sound');
  const alone = await booth.record();
  await booth.recordMore(alone, 1);
  await booth.stop();
  expect(levelOf(alone, 1, 2)).toBeCloseTo(0.25, 2);
});
