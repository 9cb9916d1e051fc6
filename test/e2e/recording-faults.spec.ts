import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decodeCounter, findBreaks, readCounter, trimSilence } from '../support/counter';
import { PULSE_RATE as RATE } from '../support/pulse';
import { CAPTURE_PATHS, expect, expectUnbroken, test, type Booth } from '../support/recording';
import { ffmpeg, probe } from '../support/tools';

/** What may still be between the virtual microphone and Riffle when a fault strikes. */
const IN_FLIGHT = 0.5 * RATE;

function expectFinished(path: string) {
  const bytes = readFileSync(path);
  expect(bytes.readUInt32LE(4)).toBe(bytes.length - 8);
  const ends = expectUnbroken(path, 'sox');
  expect(probe(path).chapters.map(({ title }) => title)).toEqual(['Marker 1']);
  return ends;
}

function expectOneMarkedGap(path: string, counts: Int32Array) {
  const [gap, ...more] = findBreaks(counts);
  const [marker] = probe(path).chapters;
  expect(more).toEqual([]);
  expect(Math.abs(marker.start - gap.frame)).toBeLessThan(0.2 * RATE);
  // A stall that is ended as soon as it is noticed can last just under a second, and is then given in milliseconds.
  const label = /^Gap: ([\d.]+) (s|ms) lost$/;
  expect(marker.title).toMatch(label);
  const [, length, unit] = label.exec(marker.title);
  expect(Number(length) / (unit === 'ms' ? 1000 : 1)).toBeCloseTo((gap.found - gap.expected) / RATE, 0);
}

async function recordWithMarker(booth: Booth) {
  await booth.hearing();
  const path = await booth.record();
  await booth.press('m');
  await booth.recordMore(path, 0.1);
  return path;
}

for (const victim of ['every process', 'the main process']) {
  test(`kill -9 of ${victim} costs under a second, and the next launch finishes the take`, async ({ pulse, enter }) => {
    const microphone = await pulse.plugCounter();
    const booth = await enter();
    const path = await recordWithMarker(booth);
    const mainId = await booth.processId('Browser');
    const ended = once(booth.riffle.app.process(), 'exit');
    const killedAt = microphone.countNow();
    if (victim === 'every process') await booth.riffle.kill();
    else process.kill(mainId, 'SIGKILL');
    await ended;
    // SoX believes the header, so it shows what the strictest player would get.
    const left = expectUnbroken(path, 'sox');
    expect(left.last).toBeGreaterThan(killedAt - RATE);
    expect(expectUnbroken(path, 'ffmpeg').first).toBe(left.first);

    const next = await enter();
    await next.shows(/Recording was interrupted last time\. Riffle recovered .* and 1 marker/);
    await next.opened(path);
    expect(expectFinished(path).last).toBeGreaterThanOrEqual(left.last);
  });
}

for (const capturePath of CAPTURE_PATHS) {
  test.describe(`by ${capturePath}`, () => {
    const settings = { capturePath };

    test('a crash of the page keeps all that was captured', async ({ pulse, enter }) => {
      const microphone = await pulse.plugCounter();
      const booth = await enter({ settings });
      const path = await recordWithMarker(booth);
      const pageId = await booth.processId('Tab');
      const killedAt = microphone.countNow();
      process.kill(pageId, 'SIGKILL');
      await booth.opened(path);
      expect(expectFinished(path).last).toBeGreaterThan(killedAt - IN_FLIGHT);
    });

    test('audio goes on reaching the disk while the page is frozen for 5 s, and while it is hidden', async ({
      pulse,
      enter,
    }) => {
      await pulse.plugCounter();
      const booth = await enter({ settings });
      const { app, page } = booth.riffle;
      const path = await recordWithMarker(booth);
      const frozen = page.evaluate(() => {
        const start = Date.now();
        while (Date.now() < start + 5000);
        return start;
      });
      const sizes = [];
      const sampler = setInterval(() => sizes.push({ byteCount: statSync(path).size, atMs: Date.now() }), 100);
      const frozenAtMs = await frozen.finally(() => clearInterval(sampler));
      const during = sizes.filter(({ atMs }) => atMs > frozenAtMs + 500 && atMs < frozenAtMs + 5000);
      expect(during.at(-1).byteCount - during[0].byteCount).toBeGreaterThan(2 * RATE * 4);

      await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].hide());
      await booth.recordMore(path, 1);
      await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].show());
      await booth.stop();
      expectFinished(path);
    });

    test('a stall is noticed within 2 s and its gap is marked; unplugging is too, and ends the take', async ({
      pulse,
      enter,
    }) => {
      const microphone = await pulse.plugCounter();
      const booth = await enter({ settings });
      const shownAfterMs = async (fault, text) => {
        const shown = booth.riffle.page.waitForFunction(
          (text) => document.body.innerText.includes(text) && Date.now(),
          text,
          { polling: 50 },
        );
        await fault();
        const faultMs = Date.now();
        return Number(await (await shown).jsonValue()) - faultMs;
      };
      await booth.hearing();
      const path = await booth.record();
      expect(await shownAfterMs(() => microphone.setStalled(true), 'has stopped sending audio')).toBeLessThan(2000);
      microphone.setStalled(false);
      await booth.shows('Audio was lost once. A marker shows where.');
      const unpluggedAt = microphone.countNow();
      expect(await shownAfterMs(pulse.unplug, 'because the microphone was disconnected')).toBeLessThan(2000);
      await booth.opened(path);

      // Until the loss is noticed, PulseAudio stands in with silence.
      const counts = trimSilence(readCounter(path));
      expectOneMarkedGap(path, counts);
      expect(counts.at(-1)).toBeGreaterThan(unpluggedAt - IN_FLIGHT);
    });
  });
}

test('a second without any one process loses nothing, and a longer loss is marked where it is', async ({
  pulse,
  enter,
}) => {
  await pulse.plugCounter();
  const booth = await enter();
  await booth.hearing();
  const path = await booth.record();
  for (const kind of ['Browser', 'audio.mojom.AudioService', 'Tab']) {
    await booth.suspend(kind, 1);
    await booth.recordMore(path, 1.5);
  }
  expectUnbroken(path, 'sox');
  await booth.suspend('Tab', 3.5);
  await booth.shows('Audio was lost once. A marker shows where.');
  await booth.stop();
  expectOneMarkedGap(path, readCounter(path));
});

test('the virtual microphone, like a real one, keeps nothing for a listener who comes late', async ({ pulse }) => {
  const microphone = await pulse.plugCounter();
  await expect.poll(microphone.countNow).toBeGreaterThan(2 * IN_FLIGHT);
  const listener = await pulse.record('counter');
  expect(decodeCounter(await listener.stop())[0]).toBeGreaterThan(IN_FLIGHT);
});

test('a crash of the audio service keeps the take, and the next one works', async ({ pulse, enter }) => {
  await pulse.plugCounter();
  const booth = await enter();
  const path = await recordWithMarker(booth);
  process.kill(await booth.processId('audio.mojom.AudioService'), 'SIGKILL');
  await booth.opened(path);
  expectFinished(path);
  await expect(booth.view).toBeHidden();
  const next = await booth.record();
  await booth.stop();
  expectUnbroken(next);
});

test('a long save in another tab loses nothing', async ({ pulse, enter, home }) => {
  await pulse.plugCounter();
  const [long, copy] = [join(home, 'long.wav'), join(home, 'copy.wav')];
  ffmpeg('-f', 'lavfi', '-i', 'anullsrc=r=48000:cl=stereo', '-t', '2400', long);
  const booth = await enter({ args: [long], settings: { keepMicrophoneLive: true } });
  await booth.opened(long);
  const path = await recordWithMarker(booth);
  await booth.riffle.answer(copy);
  await booth.riffle.page.evaluate(async () => {
    const { value } = await window.riffle.call('listDocuments', {});
    await window.riffle.call('saveAs', { id: value.documents[0].id });
  });
  expect(probe(copy).frameCount).toBe(2400 * RATE);
  await booth.recordMore(path, 0.5);
  await booth.stop();
  expectFinished(path);
});

test('sleep is blocked only while recording, and going to sleep finishes the take', async ({ pulse, enter }) => {
  await pulse.plugCounter();
  const booth = await enter();
  const { app } = booth.riffle;
  const blocked = () =>
    app.evaluate(({ powerSaveBlocker }) => [0, 1, 2, 3].some((id) => powerSaveBlocker.isStarted(id)));
  await booth.hearing();
  expect(await blocked()).toBe(false);
  const path = await recordWithMarker(booth);
  expect(await blocked()).toBe(true);
  await app.evaluate(({ powerMonitor }) => powerMonitor.emit('suspend'));
  await booth.shows(/because the computer went to sleep/);
  expect(await blocked()).toBe(false);
  expectFinished(path);
});

const ENDINGS = {
  quitting: ({ app }) => void setImmediate(() => app.quit()),
  'closing the window': ({ BrowserWindow }) => void setImmediate(() => BrowserWindow.getAllWindows()[0].close()),
  'shutting down': ({ powerMonitor }) =>
    void setImmediate(() => powerMonitor.emit('shutdown', { preventDefault() {} })),
  'shutting down as Windows does': ({ BrowserWindow }) =>
    void setImmediate(() => {
      const [window] = BrowserWindow.getAllWindows();
      let isHeld = false;
      window.emit('query-session-end', { preventDefault: () => (isHeld = true) });
      if (isHeld) return;
      window.emit('session-end');
      process.kill(process.pid, 'SIGKILL');
    }),
};

for (const [name, end] of Object.entries(ENDINGS)) {
  test(`${name} finishes the take first`, async ({ pulse, enter }) => {
    const microphone = await pulse.plugCounter();
    const booth = await enter();
    const path = await recordWithMarker(booth);
    const endedAt = microphone.countNow();
    await booth.riffle.app.evaluate(end);
    await booth.riffle.ended;
    expect(expectFinished(path).last).toBeGreaterThan(endedAt - IN_FLIGHT);
  });
}

// Web Audio by itself first pads or drops once the clocks are a buffer apart. The larger error gets it there sooner.
for (const [capturePath, ppm, seconds] of [
  ['auto', 500, 12],
  ['auto', -500, 12],
  ['worklet', -10_000, 5],
] as const) {
  test(`the ${capturePath} path has no break when the microphone's clock is off by ${ppm} ppm`, async ({
    pulse,
    enter,
  }) => {
    await pulse.plugCounter({ ppm });
    const booth = await enter({ settings: { capturePath } });
    const path = await recordWithMarker(booth);
    await booth.recordMore(path, seconds);
    await booth.stop();
    expectFinished(path);
  });
}

/**
 * Runs in the page. Silences the direct tap, and plays the counter into the audio graph in the microphone's place. The
 * counter then shares the graph's clock, so the virtual devices cannot break it, and any break is Riffle's.
 */
function feedOnlyTheWorklet(frameCount: number): void {
  window.MediaStreamTrackProcessor = class {
    readable = new ReadableStream();
  };
  // Chromium gives a 16-bit device's samples these values.
  const asCaptured = (sample: number): number => sample / (sample > 0 ? 32767 : 32768);
  window.MediaStreamAudioSourceNode = function (context: AudioContext): AudioNode {
    const buffer = context.createBuffer(2, frameCount, context.sampleRate);
    const [left, right] = [buffer.getChannelData(0), buffer.getChannelData(1)];
    for (let frame = 0; frame < frameCount; frame++) {
      left[frame] = asCaptured((frame << 16) >> 16);
      right[frame] = asCaptured((frame >> 16) + 1);
    }
    const source = new AudioBufferSourceNode(context, { buffer });
    source.start();
    return source;
  };
}

test('the worklet records by itself, with no break, where the direct tap gives nothing', async ({ pulse, enter }) => {
  await pulse.plug();
  const booth = await enter({ settings: { capturePath: 'worklet', keepMicrophoneLive: false } });
  await booth.riffle.page.evaluate(feedOnlyTheWorklet, 60 * RATE);
  const path = await booth.record();
  await booth.recordMore(path, 2);
  await booth.stop();
  const { first, last } = expectUnbroken(path);
  expect(last - first).toBeGreaterThan(2 * RATE);
});
