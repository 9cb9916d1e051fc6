import { setTimeout as sleep } from 'node:timers/promises';
import type { Desk } from '../support/editor';
import { Booth, expectUnbroken } from '../support/recording';
import { median, medians, type Bench } from './bench';
import { processorShare } from './processes';
import { inWindow, longestBlockMs, peakMegabytes, settle, show } from './window';

const PLAYS = 9;

/** Runs in the page. The worklet reports as soon as it has handed samples over, so the report comes a little after. */
export function listenForSound() {
  const { set } = Object.getOwnPropertyDescriptor(MessagePort.prototype, 'onmessage');
  let pressedAt = 0;
  window.addEventListener('keydown', ({ timeStamp }) => (pressedAt = timeStamp), true);
  Object.defineProperty(MessagePort.prototype, 'onmessage', {
    set(listener) {
      set.call(this, (event) => {
        if (event.data?.offset > 0) window.onSound(performance.now() - pressedAt);
        listener(event);
      });
    },
  });
}

/** Runs in the page, from the moment that the Open dialog gives its answer. Space comes as soon as there is a tab. */
async function openAndPlay() {
  const start = performance.now();
  const sound = new Promise((resolve) => (window.onSound = resolve));
  const space = new KeyboardEvent('keydown', { key: ' ', code: 'Space', bubbles: true, cancelable: true });
  window.onDocument = () => {
    window.onDocument = null;
    document.activeElement.dispatchEvent(space);
  };
  await Promise.all([window.probes.call('openWithDialog', {}), sound]);
  return { soundMs: performance.now() - start };
}

export async function play(bench: Bench) {
  const { soundMs } = await medians(bench.repeats, () =>
    inWindow(bench, async (desk) => {
      await desk.page.evaluate(listenForSound);
      await desk.riffle.answer([bench.file]);
      return desk.page.evaluate(openAndPlay);
    }),
  );
  bench.add({ name: 'Open to first sample, with Space pressed at once', value: soundMs, unit: 'ms' });
  await inWindow(bench, async (desk) => {
    await show(desk, bench.file);
    await desk.page.evaluate(listenForSound);
    const times = [];
    while (times.length < PLAYS) {
      await desk.frameAt((times.length + 0.5) / PLAYS);
      await desk.page.evaluate(() => void (window.sound = new Promise((resolve) => (window.onSound = resolve))));
      await sleep(150);
      await desk.press('Space');
      times.push(await desk.page.evaluate(() => window.sound));
      await sleep(150);
      await desk.press('Space');
    }
    bench.add({ name: 'Space to first sample', value: median(times), unit: 'ms', goal: 50 });
    bench.add({ name: `Space to first sample, slowest of ${PLAYS}`, value: Math.max(...times), unit: 'ms' });
    bench.add({ name: 'Open and play: memory', value: await peakMegabytes(desk), unit: 'MB', grows: true });
  });
}

/** Runs in the page. */
async function pressRecord() {
  const start = performance.now();
  document.activeElement.dispatchEvent(new KeyboardEvent('keydown', { key: 'r', code: 'KeyR', bubbles: true }));
  while (!document.querySelector('.phase.recording')) await new Promise((resolve) => setTimeout(resolve, 2));
  return { startMs: performance.now() - start };
}

/** A take does not depend on any file, so it is measured once, beside the hour. */
export async function record(bench: Bench) {
  if (bench.length !== '1h') return;
  await bench.pulse.plugCounter({ seconds: 120 });
  const measure = async (desk: Desk) => {
    const booth = new Booth(desk.riffle);
    const ids = () => desk.riffle.app.evaluate(({ app }) => app.getAppMetrics().map(({ pid }) => pid));
    const shareOf = async (seconds) =>
      (await medians(bench.repeats, async () => ({ share: await processorShare(ids, seconds) }))).share;
    await booth.hearing();
    bench.add({ name: 'Input meter alone, share of one core', value: await shareOf(2), unit: '%' });
    const path = await booth.record();
    await settle();
    bench.add({ name: 'Recording, share of one core', value: await shareOf(4), unit: '%', goal: 20 });
    const blockMs = await longestBlockMs(desk, () => sleep(3000).then(() => booth.stop()));
    bench.add({ name: 'Recording and stopping: longest block', value: blockMs, unit: 'ms', goal: 50 });
    expectUnbroken(path);
    // The take is now an open file, so the microphone is closed, and each R must open it.
    await sleep(3000);
    const { startMs } = await medians(bench.repeats, async () => {
      await booth.shows('Released');
      const started = await desk.page.evaluate(pressRecord);
      await booth.stop();
      return started;
    });
    bench.add({ name: 'R to "Recording", with the microphone closed', value: startMs, unit: 'ms' });
  };
  await inWindow(bench, measure, { keepMicrophoneLive: null }).finally(() => bench.pulse.unplug());
}
