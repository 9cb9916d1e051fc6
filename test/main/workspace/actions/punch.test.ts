import { expect, test } from 'vitest';
import { launch, range } from '../../../support/scripted-workspace';
import { buildWav } from '../../../support/wav-builder';

/** At this rate a crossfade is 80 frames. */
const RATE = 8000;
const level = (value, frameCount) => Array(frameCount).fill(value);
const marker = (start, label) => ({ id: start, start, length: 0, label, note: '' });

/** Punches a take of 3000 into a second of 1000. The take's first 2000 frames are its lead-in. */
async function punched(selection, { take = { samples: level(3000, 3000) }, punchSeconds = 0.25, markers = [] } = {}) {
  const app = await launch();
  const { id } = await app.open(buildWav({ sampleRate: RATE, samples: level(1000, RATE) }));
  const path = app.write('punch.wav', buildWav({ sampleRate: RATE, ...take }));
  const late = await app.workspace.punchIn(id, path, selection, { punchSeconds, leadInSeconds: 1, markers });
  return { app, id, late, samples: await app.samples(id) };
}

function expectCrossfade(samples, from, to) {
  const steps = [from, ...samples, to].map((sample, at, all) => (sample - all[at - 1]) * Math.sign(to - from)).slice(1);
  expect(Math.min(...steps)).toBeGreaterThan(0);
  expect(Math.max(...steps)).toBeLessThan((2 * Math.abs(to - from)) / samples.length);
}

test('from the cursor it replaces the rest, after a crossfade, and undo returns to the cursor', async () => {
  const { app, id, late, samples } = await punched(range(4000));
  expect([late, samples.slice(0, 3920), samples.slice(4000)]).toEqual([null, level(1000, 3920), level(3000, 1000)]);
  expectCrossfade(samples.slice(3920, 4000), 1000, 3000);
  expect(app.shown.at(-1)).toEqual({ id, selection: range(4000, 5000) });
  expect((await app.undo(id)).selection).toEqual(range(4000));
  expect([app.view(id).historyIndex, await app.samples(id)]).toEqual([0, level(1000, RATE)]);
});

test('over a selection it keeps what follows, and converts the take’s channels', async () => {
  const { samples } = await punched(range(4000, 4500), { take: { channels: 2, samples: level(3000, 6000) } });
  expect([samples.slice(4000, 4920), samples.slice(5000)]).toEqual([level(3000, 920), level(1000, 3500)]);
  expectCrossfade(samples.slice(4920, 5000), 3000, 1000);
});

test.each([
  [range(0), 1000],
  [range(30), 1030],
  [range(RATE), RATE + 1000],
  [range(100, 110), RATE + 990],
])('at %j the file has %i frames afterwards', async (selection, frameCount) => {
  const { samples } = await punched(selection);
  expect([samples.length, samples[selection.start]]).toEqual([frameCount, 3000]);
});

test('markers from after the lead-in stay on their sound', async () => {
  const { app, id } = await punched(range(4000), { markers: [marker(100, 'Early'), marker(2500, 'Kept')] });
  expect(await app.call('getMarkers', { id })).toMatchObject([{ start: 4500, label: 'Kept' }]);
});

test('a take that ends with its lead-in is refused', async () => {
  await expect(punched(range(4000), { punchSeconds: 0.5 })).rejects.toThrow('Nothing was recorded after the lead-in.');
});

test('a lead-in that the take heard moves the join, and the difference is reported', async () => {
  let seed = 7;
  const noise = level(0, 2 * RATE).map(() => ((seed = (seed * 16807) % 2147483647) % 8000) - 4000);
  const app = await launch();
  const { id } = await app.open(buildWav({ sampleRate: RATE, samples: noise }));
  // The second before the cursor comes back 300 frames later than the clocks say, and speech follows it.
  const heard = [...level(0, 1100), ...noise.slice(4000, 12_000).map((sample) => sample >> 3), ...level(3000, 500)];
  const path = app.write('punch.wav', buildWav({ sampleRate: RATE, samples: heard }));
  const punch = { punchSeconds: 8800 / RATE, leadInSeconds: 1, markers: [] };
  expect(await app.workspace.punchIn(id, path, range(12_000), punch)).toBeCloseTo(300 / RATE, 6);
  expect((await app.samples(id)).slice(12_000)).toEqual(level(3000, 500));
});
