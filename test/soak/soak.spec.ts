import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { expectWideUnbroken, plugInterface, WIDE_RATE } from '../support/interface';
import { PULSE_RATE } from '../support/pulse';
import { expect, expectUnbroken, test, type Booth } from '../support/recording';
import { probe } from '../support/tools';

const MINUTES = Number(process.env.SOAK_MINUTES ?? 30);
/** The native input records an interface. Any other path records a stereo microphone. */
const PATH = process.env.SOAK_PATH ?? 'native';
const SAMPLES = 30;

/** Thirty minutes of stereo are 345 MB, so holding even a tenth of it would show. */
const MAX_GROWTH_MB = 30;
const MAX_CPU_SHARE = 0.35;

/** Resident memory and CPU time of all the app's processes. */
async function usage(booth: Booth) {
  const metrics = await booth.riffle.app.evaluate(({ app }) => app.getAppMetrics());
  const ticks = metrics.flatMap(({ pid }) =>
    readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13),
  );
  return {
    megabytes: metrics.reduce((sum, { memory }) => sum + memory.workingSetSize / 1024, 0),
    cpuSeconds: ticks.reduce((sum, count) => sum + Number(count) / 100, 0),
  };
}

/** Garbage builds up for minutes between collections, so only the troughs show what is really held. */
const trough = (samples) => Math.min(...samples.map(({ megabytes }) => megabytes));

test(`${MINUTES} minutes with every core busy have no break and flat memory`, async ({ pulse, enter }) => {
  const isWide = PATH === 'native';
  await (isWide ? plugInterface(pulse) : pulse.plugCounter({ ppm: -100, seconds: MINUTES * 60 + 300 }));
  const booth = await enter({ settings: isWide ? { inputChannels: 'all' } : { capturePath: PATH } });
  await booth.hearing();
  const path = await booth.record();

  // Each loop ends by itself, in case this process is killed first.
  const loop = `for (const end = Date.now() + ${(MINUTES + 1) * 60_000}; Date.now() < end; );`;
  const loads = Array.from({ length: availableParallelism() }, () => spawn(process.execPath, ['-e', loop]));
  const samples = [await usage(booth)];
  try {
    while (samples.length <= SAMPLES) samples.push(await sleep((MINUTES * 60_000) / SAMPLES).then(() => usage(booth)));
  } finally {
    for (const load of loads) load.kill();
  }
  await booth.stop();

  // The first fifth is left out, while heaps and caches find their size.
  const [early, late] = [trough(samples.slice(6, 18)), trough(samples.slice(18))];
  const cpuShare = (samples.at(-1).cpuSeconds - samples[0].cpuSeconds) / (MINUTES * 60);
  const { frameCount, chapters } = probe(path);
  console.log(`Frames: ${frameCount}. CPU: ${(100 * cpuShare).toFixed(1)}% of one core.`);
  console.log(`Memory in MB: ${samples.map(({ megabytes }) => Math.round(megabytes)).join(' ')}`);
  await (isWide ? expectWideUnbroken(path) : expectUnbroken(path));
  expect(chapters).toEqual([]);
  expect(frameCount).toBeGreaterThan(MINUTES * 60 * (isWide ? WIDE_RATE : PULSE_RATE));
  expect(late - early).toBeLessThan(MAX_GROWTH_MB);
  if (isWide) expect(cpuShare).toBeLessThan(MAX_CPU_SHARE);
});
