import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Desk } from '../support/editor';
import { medians, type Bench } from './bench';
import { exact, inWindow, settle, show } from './window';

const EDIT_COUNT = 10_000;
const DELETED_FRAMES = 50;
const KEYS = { Cut: 'Ctrl+x', Paste: 'Ctrl+v', Undo: 'Ctrl+z' };

/** Runs in the page: from the next key until the status bar has the new length, and until the waveform is redrawn. */
function awaitEdit() {
  let pressedAt = 0;
  const onKey = ({ timeStamp }) => (pressedAt = timeStamp);
  const bar = document.querySelector('footer');
  const length = () => /· (\d+)\s*(?:·|$)/.exec(bar.textContent)[1];
  const before = length();
  window.addEventListener('keydown', onKey, true);
  window.edited = new Promise((resolve) => {
    const observer = new MutationObserver(async () => {
      if (length() === before) return;
      const doneMs = performance.now() - pressedAt;
      observer.disconnect();
      window.removeEventListener('keydown', onKey, true);
      while (!(await window.probes.afterFrame()));
      resolve({ doneMs, drawnMs: performance.now() - pressedAt });
    });
    observer.observe(bar, { subtree: true, characterData: true, childList: true });
  });
}

/** Runs in the page. Each deletion is at a new place, so each adds a piece. */
async function scatterEdits([count, frames]) {
  const { id, frameCount } = await window.probes.front();
  const remove = (index) => {
    const start = Math.floor(((index * 0.6180339887) % 1) * (frameCount - count * frames));
    return window.probes.call('edit', { id, selection: { start, end: start + frames }, edit: { kind: 'delete' } });
  };
  for (let done = 0; done < count; done += 100) {
    await Promise.all(Array.from({ length: 100 }, (_, index) => remove(done + index)));
  }
  return frameCount - (await window.probes.front()).frameCount;
}

/** Cuts half of the file, pastes it back, and undoes both. */
async function timeKeys(bench: Bench, desk: Desk, suffix: string) {
  const figures = await medians(5, async () => {
    const times = {};
    await desk.drag(await desk.at(0.25), await desk.at(0.75));
    for (const [name, key] of [...Object.entries(KEYS), ['Undo', KEYS.Undo]]) {
      await desk.page.evaluate(awaitEdit);
      await sleep(100);
      await desk.press(key);
      const { doneMs, drawnMs } = await desk.page.evaluate(() => window.edited);
      Object.assign(times, { [name]: doneMs, [`${name} drawn`]: drawnMs });
    }
    await desk.frameAt(0.1);
    return times;
  });
  for (const name of Object.keys(KEYS)) bench.add({ name: name + suffix, value: figures[name], unit: 'ms', goal: 16 });
  const drawnMs = Math.max(...Object.keys(KEYS).map((name) => figures[`${name} drawn`]));
  bench.add({ name: `Slowest of them to redrawn waveform${suffix}`, value: drawnMs, unit: 'ms' });
}

export async function edits(bench: Bench) {
  if (bench.length === '1m') return;
  await inWindow(bench, async (desk) => {
    await show(desk, bench.file);
    await timeKeys(bench, desk, '');
    assert.equal(await desk.page.evaluate(scatterEdits, [EDIT_COUNT, DELETED_FRAMES]), EDIT_COUNT * DELETED_FRAMES);
    await exact(desk);
    await settle();
    await timeKeys(bench, desk, ' after 10,000 edits');
  });
}
