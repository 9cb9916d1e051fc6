import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Desk } from '../support/editor';
import { medians, percentile, type Bench } from './bench';
import { LENGTHS, RATE } from './material';
import { WIDTH } from './screen';
import { redrawsIn, tasksIn, traced, type TraceEvent } from './trace';
import { inWindow, settle, show } from './window';

/** A turn of the wheel that doubles the zoom. */
const DOUBLING = 240;
const STEPS_PER_DOUBLING = 4;
const SCROLL_FRAMES = 40;

/** Zooms from the whole file to single samples and back, and scrolls at every fourth doubling on the way in. */
function journey({ length }: Bench) {
  const doublings = Math.ceil(Math.log2((LENGTHS[length] * RATE) / WIDTH)) + 3;
  const zoom = (sign: number) => Array(STEPS_PER_DOUBLING).fill({ deltaY: (sign * DOUBLING) / STEPS_PER_DOUBLING });
  const levels = [...Array(doublings).keys()];
  const inwards = levels.flatMap((level) => [
    ...zoom(-1),
    ...Array(level % 4 === 2 ? SCROLL_FRAMES : 0).fill({ deltaX: 40 }),
  ]);
  return [...inwards, ...levels.flatMap(() => zoom(1))];
}

/** Runs in the page: one turn of the wheel for each frame. */
async function travel(turns: WheelEventInit[]) {
  const { waveform, afterFrame } = window.probes;
  for (const turn of turns) {
    performance.mark('frame');
    waveform().dispatchEvent(new WheelEvent('wheel', { ...turn, clientX: 700, bubbles: true, cancelable: true }));
    await afterFrame();
  }
}

/** For each frame: the time in tasks on the page's thread and on the busiest thread, and processor time on all. */
function workPerFrame(events: TraceEvent[]) {
  const [marks, tasks] = [events.filter(({ name }) => name === 'frame'), tasksIn(events)];
  return marks.slice(1).map((next, index) => {
    const threads = new Map<string, number>();
    let allMs = 0;
    for (const { pid, tid, dur, tdur = dur } of tasks.filter(({ ts }) => ts >= marks[index].ts && ts < next.ts)) {
      threads.set(`${pid} ${tid}`, (threads.get(`${pid} ${tid}`) ?? 0) + dur / 1000);
      allMs += tdur / 1000;
    }
    const pageMs = threads.get(`${next.pid} ${next.tid}`) ?? 0;
    return { pageMs, busiestMs: Math.max(...threads.values()), allMs, intervalMs: (next.ts - marks[index].ts) / 1000 };
  });
}

/** Only the first time counts, since what has been refined is kept. */
async function timeSpectrum(bench: Bench, desk: Desk) {
  const add = (name: string, start: number) => bench.add({ name, value: performance.now() - start, unit: 'ms' });
  let start = performance.now();
  await desk.press('s');
  await desk.page.waitForFunction(() => document.querySelector('output')?.textContent);
  add('Spectrogram of the whole file, estimated', start);
  await desk.page.locator('[aria-label=Waveform][aria-busy=false]').waitFor({ timeout: 0 });
  add('… refined', start);
  await settle();
  start = performance.now();
  await desk.press('f');
  await desk.page.waitForFunction(() => document.querySelector('[aria-label="Frequency plot"] strong'));
  add('Frequency plot of the whole file', start);
}

export function scroll(bench: Bench) {
  return inWindow(bench, async (desk) => {
    await show(desk, bench.file);
    const turns = journey(bench);
    const figures = await medians(bench.repeats, async () => {
      const events = await traced(desk, () => desk.page.evaluate(travel, turns));
      assert(
        redrawsIn(events) > turns.length / 2,
        `${turns.length} turns of the wheel drew ${redrawsIn(events)} frames`,
      );
      const frames = workPerFrame(events);
      const slowOf = (key: string) =>
        percentile(
          frames.map((frame) => frame[key]),
          0.95,
        );
      return Object.fromEntries(Object.keys(frames[0]).map((key) => [key, slowOf(key)]));
    });
    const add = (name: string, key: string, goal?: number) =>
      bench.add({ name: `Scroll and zoom, 95% of frames: ${name}`, value: figures[key], unit: 'ms', goal });
    add('page thread', 'pageMs');
    add('busiest thread', 'busiestMs', 16);
    add('all threads', 'allMs');
    add('interval', 'intervalMs');

    await settle();
    const redraws = redrawsIn(await traced(desk, () => sleep(2000)));
    bench.add({ name: 'Redraws in two idle seconds', value: redraws, unit: 'frames', goal: 0 });
    await timeSpectrum(bench, desk);
  });
}
