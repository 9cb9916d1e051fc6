// The native input, on an interface with eight inputs at 96 kHz and 24 bits.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expectWideUnbroken, plugInterface, readWideCounter, WIDE_RATE as RATE } from '../support/interface';
import { expect, expectUnbroken, test } from '../support/recording';
import { probe } from '../support/tools';

const PROCESS = 'Riffle input';
const settings = { inputChannels: 'all' };
const IN_FLIGHT = 0.5 * RATE;

const trackNames = (path) =>
  [...readFileSync(path, 'utf8').matchAll(/<CHANNEL_INDEX>(\d+).*?<NAME>(.*?)<\/NAME>/g)].map(([, ...track]) =>
    track.join(' '),
  );
const markerTitles = (path) => probe(path).chapters.map(({ title }) => title);

test('any inputs can be picked and named, each has a meter, and a take has them bit for bit', async ({
  pulse,
  enter,
}) => {
  await plugInterface(pulse);
  const booth = await enter();
  const { page } = booth.riffle;
  async function record(choose) {
    await page.getByRole('button', { name: 'Input options' }).click();
    await booth.shows('96 kHz · 24-bit · 8 channels');
    await choose();
    await page.getByRole('dialog', { name: 'Input options' }).press('Escape');
    const path = await booth.record();
    await booth.stop();
    expect(probe(path)).toMatchObject({ codec: 'pcm_s24le', sampleRate: RATE, chapters: [] });
    return path;
  }
  const tick = (number, isOn = true) => page.getByLabel(`Record input ${number}`).setChecked(isOn);

  const first = await record(async () => {
    await booth.shows('Captured by the native input');
    await expect(page.getByRole('meter', { name: /Level of input/ })).toHaveCount(8);
    await expect(page.getByRole('meter', { name: 'Level of input 8' })).toHaveAttribute('aria-valuetext', /Peak/);
  });
  await expectWideUnbroken(first, { inputs: [1, 2] });

  const pair = await record(async () => {
    for (const number of [3, 4]) await tick(number);
    for (const number of [1, 2]) await tick(number, false);
    await booth.expectAccessible();
    await page.getByLabel('Name of input 3').fill('Zoë <&> 声');
    await page.getByLabel('Name of input 4').fill('Guest');
  });
  await expectWideUnbroken(pair, { inputs: [3, 4] });
  expect(trackNames(pair)).toEqual(['3 Zoë &lt;&amp;&gt; 声', '4 Guest']);
  await booth.shows('Zoë <&> 声');

  const alone = await record(async () => {
    await tick(5);
    for (const number of [3, 4]) await tick(number, false);
    await expect(page.getByLabel('Record input 5')).toBeDisabled();
  });
  await expectWideUnbroken(alone, { inputs: [5] });

  const all = await record(() => page.getByLabel('Channels', { exact: true }).selectOption('All inputs'));
  await expectWideUnbroken(all, { decoder: 'sox' });
  expect(trackNames(all).slice(2, 5)).toEqual(['3 Zoë &lt;&amp;&gt; 声', '4 Guest', '5 ']);
});

test('a 32-bit interface at 44.1 kHz keeps its rate and every bit', async ({ pulse, enter }) => {
  await plugInterface(pulse, { channelCount: 2, rate: 44_100, bits: 32 });
  const booth = await enter();
  const path = await booth.record();
  await booth.stop();
  expect(probe(path)).toMatchObject({ codec: 'pcm_s32le', sampleRate: 44_100 });
  await expectWideUnbroken(path, { inputs: [1, 2], bits: 32 });
});

test('pre-record, a pause, a timer and monitoring work as on any input', async ({ pulse, enter }) => {
  const device = await plugInterface(pulse);
  const booth = await enter({ settings: { ...settings, preRecordSeconds: 1 } });
  await booth.hearing();
  const speaker = await pulse.recordSpeaker();
  await booth.riffle.menu('monitoring');
  await expect.poll(() => speaker.heard().some((byte) => byte !== 0)).toBe(true);
  const heardAt = device.countNow();
  await expect.poll(device.countNow).toBeGreaterThan(heardAt + RATE);
  const path = await booth.record();
  const recordingAt = device.countNow();
  await booth.press('p');
  await booth.inPhase('Paused');
  await booth.press('m');
  const pausedAt = device.countNow();
  await expect.poll(device.countNow).toBeGreaterThan(pausedAt + RATE / 4);
  await booth.press('p');
  await booth.recordMore(path, 0.5);
  await booth.stop();
  const { first, breaks } = await readWideCounter(path);
  expect(first).toBeLessThan(recordingAt - RATE);
  expect(probe(path).chapters).toEqual(breaks.map(({ frame }) => ({ start: frame, title: 'Marker 1' })));
  expect(breaks).toHaveLength(1);

  await booth.riffle.menu('schedule');
  await booth.riffle.page.getByLabel('Stop after').fill('1.25');
  await booth.press('Enter');
  await expect.poll(() => booth.takes()).toHaveLength(2);
  const timed = booth.takes().find((each) => each !== path);
  await booth.opened(timed);
  const { first: start, end } = await expectWideUnbroken(timed);
  expect(end - start).toBe(1.25 * RATE);
});

test('a crash of the page does not end the take, and the new page takes it up', async ({ pulse, enter }) => {
  const device = await plugInterface(pulse);
  const booth = await enter({ settings });
  const { app } = booth.riffle;
  await booth.hearing();
  const path = await booth.record();
  await booth.press('m');
  await booth.recordMore(path, 0.2);
  process.kill(await booth.processId('Tab'), 'SIGKILL');
  await booth.recordMore(path, 1);
  // Playwright does not follow a page through a crash, so the new one is reached through the main process.
  const text = () =>
    app.evaluate(({ webContents }) => webContents.getAllWebContents()[0].executeJavaScript('document.body.innerText'));
  await expect.poll(text).toMatch(/Recording[^]*8 channels/);
  expect(await text()).toContain(basename(path));
  await booth.riffle.menu('addMarker');
  await booth.recordMore(path, 0.2);
  const stoppedAt = device.countNow();
  await booth.riffle.menu('playStop');
  await booth.opened(path);
  expect((await expectWideUnbroken(path)).end).toBeGreaterThan(stoppedAt - IN_FLIGHT);
  expect(markerTitles(path)).toEqual(['Marker 1', 'Marker 2']);
});

test('kill -9 costs under a second, and the next launch finishes the take with its named marker', async ({
  pulse,
  enter,
}) => {
  const device = await plugInterface(pulse);
  const booth = await enter({ settings });
  await booth.hearing();
  const path = await booth.record();
  await booth.press('Shift+M');
  await booth.riffle.page.getByLabel('Marker name').fill('Cough');
  await booth.recordMore(path, 0.5);
  const [mainId, ended] = [await booth.processId('Browser'), once(booth.riffle.app.process(), 'exit')];
  const killedAt = device.countNow();
  process.kill(mainId, 'SIGKILL');
  await ended;
  const left = await expectWideUnbroken(path, { decoder: 'sox' });
  expect(left.end).toBeGreaterThan(killedAt - RATE);
  // The input's process does not outlive the one that it served.
  await expect.poll(pulse.listenerCount).toBe(0);

  const next = await enter();
  await next.opened(path);
  expect((await expectWideUnbroken(path)).end).toBeGreaterThanOrEqual(left.end);
  expect(markerTitles(path)).toEqual(['Cough']);
});

test('a killed input process, unplugging and a dead server each finish the take', async ({ pulse, enter }) => {
  const device = await plugInterface(pulse);
  // Another input remains, to which the stream must not be moved.
  await pulse.plug();
  await pulse.control('set-default-source', 'interface');
  const booth = await enter({ settings });
  const faults = [
    [async () => process.kill(await booth.processId(PROCESS), 'SIGKILL'), 'the input stopped working'],
    [() => device.unplug().then(device.plugAgain), 'the microphone was disconnected'],
    [pulse.stop, 'the microphone was disconnected'],
  ];
  for (const [fault, cause] of faults) {
    const path = await booth.record();
    const struckAt = device.countNow();
    await fault();
    await booth.shows(`Recording stopped because ${cause}. Everything up to then is in "${basename(path)}".`);
    await booth.opened(path);
    expect((await expectWideUnbroken(path)).end).toBeGreaterThan(struckAt - IN_FLIGHT);
  }
});

test('a second without any one process loses nothing, and a longer loss or a stall is marked', async ({
  pulse,
  enter,
}) => {
  const device = await plugInterface(pulse);
  const booth = await enter({ settings });
  await booth.hearing();
  const path = await booth.record();
  for (const [kind, seconds] of [
    ['Browser', 2],
    [PROCESS, 0.7],
  ]) {
    await booth.suspend(kind, seconds);
    await booth.recordMore(path, seconds + 0.5);
  }
  await booth.suspend(PROCESS, 3);
  await booth.shows('Audio was lost once. A marker shows where.');
  await device.setSuspended(true);
  await booth.shows(/has stopped sending audio/);
  await device.setSuspended(false);
  await booth.shows('Audio was lost 2 times. Markers show where.');
  await booth.stop();

  const [{ breaks }, { chapters }] = [await readWideCounter(path), probe(path)];
  // A full queue of the server still takes a few scraps that fit, so one loss can be several breaks in a row.
  const breaksAt = ({ start }) => breaks.filter(({ frame }) => Math.abs(frame - start) < 0.2 * RATE);
  expect(chapters.flatMap(breaksAt)).toEqual(breaks);
  const skipped = breaksAt(chapters[0]).reduce((sum, each) => sum + each.skipped, 0);
  expect(Number(/^Gap: ([\d.]+) s lost$/.exec(chapters[0].title)[1])).toBeCloseTo(skipped / RATE, 0);
  expect(chapters).toHaveLength(2);
});

test('a deleted take goes on in a new file, and a full disk ends it as a valid one', async ({ pulse, enter }) => {
  await plugInterface(pulse);
  const booth = await enter({ settings });
  await booth.hearing();
  rmSync(await booth.record());
  await booth.shows(/was deleted or replaced during the take/);
  await expect.poll(() => booth.takes()).toHaveLength(1);
  const [path] = booth.takes();
  await booth.shows(/The whole take is now in/);
  // From here on the system lets no file of the main process grow past this size, and a write fails as on a full disk.
  const limit = readFileSync(path).length + 3 * 24 * RATE;
  await booth.riffle.app.evaluate(() => void process.on('SIGXFSZ', () => undefined));
  execFileSync('prlimit', [`--pid=${await booth.processId('Browser')}`, `--fsize=${limit}`]);
  await booth.shows(/Could not write the recording: the file is larger than this drive allows/);
  await booth.opened(path);
  const { first, end } = await expectWideUnbroken(path, { decoder: 'sox' });
  expect(limit - (end - first) * 24).toBeLessThan(4096);
});

test('without libpulse it falls back, and says what that costs', async ({ pulse, enter, home }) => {
  await pulse.plugCounter();
  const preload = join(home, 'hide-library.cjs');
  // Only the input's process finds this file, which is no library, in place of the real one.
  writeFileSync(join(home, 'libpulse.so.0'), 'not a library');
  writeFileSync(
    preload,
    `const { utilityProcess } = require('electron');
    const { fork } = utilityProcess;
    utilityProcess.fork = (entry, args, options) =>
      fork(entry, args, { ...options, env: { ...process.env, LD_LIBRARY_PATH: ${JSON.stringify(home)} } });`,
  );
  const booth = await enter({ preload, settings: { inputChannels: [1, 2, 5] } });
  await booth.shows(
    'The library libpulse is not installed. Without the native input, Riffle records at most two inputs',
  );
  await booth.riffle.page.getByRole('button', { name: 'Input options' }).click();
  await booth.shows('Captured by direct tap');
  await booth.press('Escape');
  const path = await booth.record();
  await booth.shows('This input delivers only 2 channels, so the take lacks input 5.');
  await booth.stop();
  expectUnbroken(path);
});
