import { afterEach, expect, test, vi } from 'vitest';
import { readCounter } from '../../support/counter';
import { probe } from '../../support/tools';
import { createRig, RATE, spansOf } from './rig';

afterEach(() => void vi.useRealTimers());

async function recording(options?) {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const rig = createRig(options);
  await rig.recorder.start({});
  rig.count(1);
  return rig;
}

test('missing blocks and a gap reported later each get a marker, and a warning at once', async () => {
  const rig = await recording();
  rig.frame += 4800;
  rig.count(2);
  expect(rig.seen.take.warnings).toEqual(['Audio was lost once. A marker shows where.']);
  rig.port.receive({ type: 'gap', frame: rig.frame - RATE, missingFrames: 2.5 * RATE });
  expect(probe(await rig.stop()).chapters).toEqual([
    { start: RATE, title: 'Gap: 100 ms lost' },
    { start: 2 * RATE, title: 'Gap: 2.5 s lost' },
  ]);
  expect(rig.seen.notices[0].text).toContain('Some audio was lost');
});

test('a gap during a pause is no loss', async () => {
  const rig = await recording();
  rig.recorder.setPaused(true);
  rig.count(1);
  rig.frame += 4800;
  rig.count(1);
  rig.recorder.setPaused(false);
  rig.count(0.5);
  rig.port.receive({ type: 'gap', frame: rig.frame - RATE, missingFrames: 4800 });
  expect(probe(await rig.stop()).chapters).toEqual([]);
});

test('a stall is shown within 1.5 s, and the take goes on if audio returns', async () => {
  const rig = await recording();
  vi.advanceTimersByTime(1500);
  expect(rig.seen.take.warnings[0]).toContain('stopped sending audio');
  rig.count(1);
  expect(rig.seen.take.warnings).toEqual([]);
  expect(spansOf(readCounter(await rig.stop()))).toEqual([[0, 2 * RATE]]);
});

test('a microphone that stays dead ends the take, even if its worker never answers', async () => {
  const rig = await recording();
  rig.onFlush = () => undefined;
  await vi.advanceTimersByTimeAsync(16_000);
  await vi.waitUntil(() => rig.seen.take === null, 60_000);
  expect(rig.seen.notices[0].text).toMatch(/sent no audio for 15 seconds\. Everything up to then is in/);
  expect(spansOf(readCounter(rig.seen.opened[0]))).toEqual([[0, RATE]]);
});

test('a port that closes ends the take', async () => {
  const rig = await recording();
  rig.port.close();
  await vi.waitUntil(() => rig.seen.take === null, 60_000);
  expect(spansOf(readCounter(rig.seen.opened[0]))).toEqual([[0, RATE]]);
  await expect(rig.recorder.start({})).rejects.toThrow('The microphone is not open');
});

test('three seconds of digital silence give a warning, until there is sound', async () => {
  const rig = await recording();
  rig.send(new Float32Array(2 * 2.5 * RATE));
  expect(rig.seen.take.warnings).toEqual([]);
  rig.send(new Float32Array(RATE));
  expect(rig.seen.take.warnings[0]).toContain('completely silent');
  rig.count(0.1);
  expect(rig.seen.take.warnings).toEqual([]);
  await rig.stop();
});

test('malformed messages are refused, and do the take no harm', async () => {
  const rig = await recording();
  const block = { type: 'block', startFrame: rig.frame, samples: new Float32Array(2) };
  const faults = [
    { samples: [0, 0] },
    { samples: new Float32Array(3) },
    { samples: new Float32Array(2 ** 20) },
    { startFrame: 0 },
    { startFrame: NaN },
  ];
  for (const fault of faults) rig.port.receive({ ...block, ...fault });
  for (const message of [null, 'block', { type: 'open', sampleRate: 8000, channelCount: 1, sixteenBit: false }])
    rig.port.receive(message);
  rig.count(1);
  expect(spansOf(readCounter(await rig.stop()))).toEqual([[0, 2 * RATE]]);
  expect(rig.seen.errors).toHaveLength(1);
});
