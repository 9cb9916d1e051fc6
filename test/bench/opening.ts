import { rmSync } from 'node:fs';
import type { Desk } from '../support/editor';
import { run } from '../support/tools';
import { medians, type Bench } from './bench';
import { checkPeaks } from './checks';
import { listenForSound } from './sound';
import { close, inWindow, longestBlockMs, peakMegabytes, settle } from './window';

/** One opening is short enough for any other process to double it, so every length gets a median. */
const LAUNCHES = 7;

/** Runs in the page, from the moment that the Open dialog gives its answer. */
async function timeOpening() {
  const { hasWave, afterFrame, call } = window.probes;
  // The reply with the first audio waits for the page, which is meanwhile building the editor.
  const playable = new Promise((resolve) => (window.onDocument = resolve))
    .then(({ id, frameCount }) => call('getPlayback', { id, start: frameCount >>> 1, frameCount: 8192 }))
    .then(() => performance.now() - start);
  const start = performance.now();
  const opened = call('openWithDialog', {});
  let [drawnMs, exactMs] = [0, 0];
  while (!drawnMs || !exactMs) {
    const isExact = await afterFrame();
    const elapsed = performance.now() - start;
    drawnMs ||= hasWave() ? elapsed : 0;
    exactMs ||= isExact ? elapsed : 0;
  }
  await opened;
  return { playableMs: await playable, drawnMs, exactMs };
}

/** Runs in the page: the whole file as one column. */
async function wholePeaks() {
  const { id, frameCount } = await window.probes.front();
  const column = { firstColumn: 0, columnCount: 1, framesPerColumn: frameCount, firstChannel: 0, channelCount: 2 };
  const { min, max, rms } = await window.probes.call('getPeaks', { id, ...column, urgent: false });
  return { min: [...min], max: [...max], rms: [...rms] };
}

async function openOnce(desk: Desk, file: string) {
  let times;
  await desk.riffle.answer([file]);
  const blockMs = await longestBlockMs(desk, async () => (times = await desk.page.evaluate(timeOpening)));
  await settle();
  return { ...times, blockMs };
}

export async function open(bench: Bench) {
  const stats = run('sox', [bench.cycle, '-n', 'stats']).stderr;
  const measure = async (desk: Desk) => {
    const first = await openOnce(desk, bench.file);
    checkPeaks(await desk.page.evaluate(wholePeaks), stats);
    const megabytes = await peakMegabytes(desk);
    await close(desk);
    const again = await openOnce(desk, bench.file);
    checkPeaks(await desk.page.evaluate(wholePeaks), stats);
    return { ...first, megabytes, playableAgainMs: again.playableMs, cachedMs: again.exactMs };
  };
  const figures = await medians(LAUNCHES, () => inWindow(bench, measure));
  bench.add({ name: 'Open to playable and editable', value: figures.playableMs, unit: 'ms', goal: 300 });
  bench.add({ name: 'Open to rough waveform', value: figures.drawnMs, unit: 'ms' });
  bench.add({ name: 'Open to exact waveform', value: figures.exactMs, unit: 'ms', grows: true });
  bench.add({ name: 'Open again to playable and editable', value: figures.playableAgainMs, unit: 'ms', goal: 100 });
  bench.add({ name: 'Open again to exact waveform, from the cache', value: figures.cachedMs, unit: 'ms' });
  bench.add({ name: 'Open: longest block', value: figures.blockMs, unit: 'ms', goal: 50 });
  bench.add({ name: 'Open: memory', value: figures.megabytes, unit: 'MB', grows: true });
}

/** Runs in the page, from the moment that the Open dialog gives its answer. Space comes as soon as there is a tab. */
async function timeFirstSight(waitsForEnd: boolean) {
  const { hasWave, afterFrame, call } = window.probes;
  const start = performance.now();
  const since = () => performance.now() - start;
  const sound = new Promise((resolve) => (window.onSound = resolve)).then(since);
  window.onDocument = () => {
    window.onDocument = null;
    document.activeElement.dispatchEvent(new KeyboardEvent('keydown', { key: ' ', code: 'Space', bubbles: true }));
  };
  const opened = call('openWithDialog', {}).then(since);
  do await afterFrame();
  while (!hasWave());
  return { drawnMs: since(), soundMs: await sound, decodedMs: waitsForEnd ? await opened : 0 };
}

export async function openCompressed(bench: Bench) {
  for (const format of ['mp3', 'flac'] as const) {
    const file = bench.material.compressed(bench.length, format);
    const measure = (waitsForEnd: boolean) =>
      inWindow({ ...bench, file }, async (desk) => {
        await desk.page.evaluate(listenForSound);
        await desk.riffle.answer([file]);
        return desk.page.evaluate(timeFirstSight, waitsForEnd);
      });
    const name = `Open ${format.toUpperCase()} to`;
    const { soundMs, drawnMs } = await medians(bench.repeats, () => measure(false));
    bench.add({ name: `${name} first sound`, value: soundMs, unit: 'ms', goal: 1000 });
    bench.add({ name: `${name} rough waveform`, value: drawnMs, unit: 'ms', goal: 1000 });
    if (bench.withPeers)
      bench.add({ name: `${name} editable, while playing`, value: (await measure(true)).decodedMs, unit: 'ms' });
    rmSync(file);
  }
}
