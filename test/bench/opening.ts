import type { Desk } from '../support/editor';
import { run } from '../support/tools';
import { medians, type Bench } from './bench';
import { checkPeaks } from './checks';
import { close, inWindow, longestBlockMs, peakMegabytes, settle } from './window';

/** Runs in the page, from the moment that the Open dialog gives its answer. */
async function timeOpening() {
  const { waveform, afterFrame, call, front } = window.probes;
  const hasWave = () => {
    const canvas = waveform()?.querySelector('canvas');
    const column = canvas?.getContext('2d').getImageData(canvas.width * 0.9, 0, 1, canvas.height).data ?? [];
    // More than the lines of the grid.
    return column.filter((value, index) => index % 4 === 3 && value > 0).length > 40;
  };
  const start = performance.now();
  const playable = call('openWithDialog', {})
    .then(front)
    .then(({ id, frameCount }) => call('getPlayback', { id, start: frameCount >>> 1, frameCount: 8192 }))
    .then(() => performance.now() - start);
  let [drawnMs, exactMs] = [0, 0];
  while (!drawnMs || !exactMs) {
    const isExact = await afterFrame();
    const elapsed = performance.now() - start;
    drawnMs ||= hasWave() ? elapsed : 0;
    exactMs ||= isExact ? elapsed : 0;
  }
  return { playableMs: await playable, drawnMs, exactMs };
}

/** Runs in the page: the whole file as one column. */
async function wholePeaks() {
  const { id, frameCount } = await window.probes.front();
  const column = { firstColumn: 0, columnCount: 1, framesPerColumn: frameCount, firstChannel: 0, channelCount: 2 };
  const { min, max, rms } = await window.probes.call('getPeaks', { id, ...column, urgent: false });
  return { min: Math.min(...min), max: Math.max(...max), rms: Math.hypot(...rms) / Math.SQRT2 };
}

async function openOnce(desk: Desk, file: string) {
  let times;
  await desk.riffle.answer([file]);
  const blockMs = await longestBlockMs(desk, async () => (times = await desk.page.evaluate(timeOpening)));
  await settle();
  return { ...times, blockMs };
}

export async function open(bench: Bench) {
  const figures = await medians(bench.repeats, () => {
    const start = performance.now();
    const stats = run('sox', [bench.cycle, '-n', 'stats']).stderr;
    const soxMs = performance.now() - start;
    return inWindow(bench, async (desk) => {
      const first = await openOnce(desk, bench.file);
      checkPeaks(await desk.page.evaluate(wholePeaks), stats);
      const megabytes = await peakMegabytes(desk);
      await close(desk);
      const cachedMs = (await openOnce(desk, bench.file)).exactMs;
      checkPeaks(await desk.page.evaluate(wholePeaks), stats);
      return { ...first, soxMs, cachedMs, megabytes };
    });
  });
  const peer = { name: 'sox', value: bench.withPeers ? figures.soxMs : undefined };
  bench.add({ name: 'Open to playable and editable', value: figures.playableMs, unit: 'ms', goal: 100 });
  bench.add({ name: 'Open to rough waveform', value: figures.drawnMs, unit: 'ms' });
  bench.add({ name: 'Open to exact waveform', value: figures.exactMs, unit: 'ms', peer, goal: 0.2, grows: true });
  bench.add({ name: 'Open to exact waveform, peaks cached', value: figures.cachedMs, unit: 'ms' });
  bench.add({ name: 'Open: longest block', value: figures.blockMs, unit: 'ms', goal: 50 });
  bench.add({ name: 'Open: memory', value: figures.megabytes, unit: 'MB', grows: true });
}
