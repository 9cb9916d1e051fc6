import { join } from 'node:path';
import { peakOf } from '../support/damage';
import { expect, expectUnbroken, test } from '../support/recording';
import { decodeWithSox, probe, sox } from '../support/tools';

/** A tone at -6 dBFS on the left and -20 dBFS on the right. */
function writeTone(home: string) {
  const path = join(home, 'tone.wav');
  sox('-n', '-r', '48000', '-b', '16', '-c', '2', path, 'synth', '120', 'sine', '1000', 'remix', '1v0.5', '1v0.1');
  return path;
}

test('meters show each channel, stand still with the level, and follow the channel that a take keeps', async ({
  pulse,
  enter,
  home,
}) => {
  await pulse.plug();
  const booth = await enter();
  const { page } = booth.riffle;
  const changesInASecond = () =>
    page.evaluate(async () => {
      let count = 0;
      const observer = new MutationObserver((records) => (count += records.length));
      observer.observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
      await new Promise((resolve) => setTimeout(resolve, 1000));
      observer.disconnect();
      return count;
    });
  await booth.live();
  await expect.poll(changesInASecond).toBe(0);
  void pulse.feed(writeTone(home));
  await expect(page.getByRole('meter', { name: 'Left' })).toHaveAttribute('aria-valuetext', 'Peak -6 dBFS');
  await expect(page.getByRole('meter', { name: 'Right' })).toHaveAttribute('aria-valuetext', 'Peak -20 dBFS');

  await page.getByRole('button', { name: 'Input options' }).click();
  await booth.shows('48 kHz · 16-bit · stereo');
  await page.getByLabel('Channels').selectOption('Right only');
  await page.getByLabel('Bit depth').selectOption('32-bit float');
  await expect(page.getByRole('meter')).toHaveCount(1);
  await expect(page.getByRole('meter')).toHaveAttribute('aria-valuetext', 'Peak -20 dBFS');
  await booth.press('Escape');
  const path = await booth.record();
  await booth.stop();
  expect(probe(path)).toMatchObject({ codec: 'pcm_f32le', channelCount: 1 });
  expect(peakOf(decodeWithSox(path))).toBeCloseTo(0.1, 3);
});

test('the clip light stays lit, and the speaker hears the input only while monitoring', async ({
  pulse,
  enter,
  home,
}) => {
  await pulse.plug();
  const loud = join(home, 'loud.wav');
  sox('-n', '-r', '48000', '-b', '16', '-c', '2', loud, 'synth', '0.5', 'sine', '1000', 'vol', '2');
  const booth = await enter();
  const speaker = await pulse.recordSpeaker();
  const light = booth.input.getByRole('button', { name: /Clip light/ });
  await booth.live();
  await pulse.feed(loud);
  await expect(light).toHaveText('CLIP');
  await expect(booth.input.getByRole('meter').first()).toHaveAttribute('aria-valuetext', 'No signal');
  await expect(light).toHaveText('CLIP');
  await light.click();
  await expect(light).toHaveText('−∞');
  expect(speaker.heard().some((byte) => byte !== 0)).toBe(false);

  await booth.riffle.menu('monitoring');
  await booth.shows(/loudspeakers can feed back/);
  void pulse.feed(writeTone(home));
  await expect.poll(() => speaker.heard().some((byte) => byte !== 0)).toBe(true);
});

test('a chosen input is remembered, and a released microphone opens only for a take', async ({ pulse, enter }) => {
  await pulse.plugCounter();
  await pulse.plug();
  const listeners = pulse.listenerCount;
  const first = await enter();
  await first.live();
  await first.input.getByLabel('Input device').selectOption('Counter');
  await first.hearing();
  expect(await listeners()).toBe(1);
  await first.input.getByRole('button', { name: 'Microphone' }).click();
  await expect.poll(listeners).toBe(0);
  await first.riffle.quit();

  const second = await enter();
  await expect(second.input.locator('option:checked')).toHaveText('Counter');
  await second.shows('Released');
  expect(await listeners()).toBe(0);
  const path = await second.record();
  await second.live();
  await second.stop();
  expectUnbroken(path);
  await expect.poll(listeners).toBe(0);
});

test('an input that goes while the default one is recorded is named in a warning', async ({ pulse, enter }) => {
  await pulse.plug();
  await pulse.plugCounter();
  const booth = await enter();
  await booth.hearing();
  await booth.record();
  await pulse.unplug();
  await booth.shows(/"Counter" was disconnected/);
  await expect(booth.input.getByRole('option')).toHaveText(['Default input', 'Microphone', 'Computer’s sound']);
});

test('with no microphone Record says so, and works once one is connected', async ({ pulse, enter }) => {
  const booth = await enter();
  await booth.shows('Unavailable');
  await booth.press('r');
  await booth.shows(/No microphone was found\. Connect one/);
  expect(booth.takes()).toEqual([]);
  await pulse.plugCounter();
  await expect(booth.input.getByRole('option', { name: 'Counter' })).toBeAttached();
  await booth.hearing();
  const path = await booth.record();
  await booth.stop();
  expectUnbroken(path);
});

test('a refused microphone is explained, and works once it is allowed', async ({ pulse, enter }) => {
  await pulse.plugCounter();
  const booth = await enter({ settings: { keepMicrophoneLive: false } });
  const allow = (allowed) =>
    booth.riffle.app.evaluate(
      ({ session }, allowed) =>
        session.defaultSession.setPermissionRequestHandler((_page, _name, answer) => answer(allowed)),
      allowed,
    );
  await allow(false);
  await booth.press('r');
  await booth.shows(/refused the microphone\. Allow it in the system’s privacy settings/);
  expect(booth.takes()).toEqual([]);
  await allow(true);
  const path = await booth.record();
  await booth.stop();
  expectUnbroken(path);
});

test('axe finds no fault in the input options, the timer or a running take, in either theme', async ({
  pulse,
  enter,
}) => {
  const microphone = await pulse.plugCounter();
  const booth = await enter();
  const { page } = booth.riffle;
  await booth.hearing();
  await page.getByRole('button', { name: 'Input options' }).click();
  await booth.expectAccessible();
  await booth.press('Escape');
  await booth.riffle.menu('schedule');
  await page.getByLabel('Start at').waitFor();
  await booth.expectAccessible();
  await booth.press('Escape');
  await booth.record();
  microphone.setStalled(true);
  await booth.shows(/stopped sending audio/);
  microphone.setStalled(false);
  await booth.shows(/Audio was lost/);
  await booth.expectAccessible();
});
