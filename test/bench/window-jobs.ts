// The jobs of the command line, done in the window: an edit that can be undone, and then Save As.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Desk } from '../support/editor';
import { run } from '../support/tools';
import { medians, type Bench } from './bench';
import { checkAudio, checkLoudness, CONVERSIONS, keptSeconds } from './checks';
import { RATE } from './material';
import { timeCommand } from './time-command';
import { inWindow, longestBlockMs, peakMegabytes, show } from './window';

const WHOLE = { start: 0, end: 0 };

const effectCall = (name, effect) => ['applyChain', { selection: WHOLE, channels: null, name, effects: [effect] }];

function callsFor(bench: Bench) {
  const { start, end } = keptSeconds(bench);
  return {
    trim: ['edit', { selection: { start: start * RATE, end: end * RATE }, edit: { kind: 'trim' } }],
    gain: effectCall('Gain', { id: 'gain', settings: { gainDb: -3 } }),
    resample: ['edit', { selection: WHOLE, edit: { kind: 'convert', sampleRate: 44_100 } }],
  };
}

/** Runs in the page, and gives the last reply. */
async function callInTurn(calls) {
  const { id } = await window.probes.front();
  let reply;
  for (const [name, input] of calls) reply = await window.probes.call(name, { id, ...input });
  return reply;
}

function timeCalls(bench: Bench, calls: unknown[], answers: string[] = []) {
  return inWindow(bench, async (desk: Desk) => {
    await show(desk, bench.file);
    await desk.riffle.answer(...answers);
    run('sync', []);
    let reply, seconds;
    const blockMs = await longestBlockMs(desk, async () => {
      const start = performance.now();
      reply = await desk.page.evaluate(callInTurn, calls);
      seconds = (performance.now() - start) / 1000;
    });
    return { reply, seconds, blockMs, megabytes: await peakMegabytes(desk) };
  });
}

function addFigures(bench: Bench, job: string, { seconds, blockMs, megabytes }, comparison = {}) {
  const name = `${job} in the window`;
  bench.add({ name, value: seconds, unit: 's', grows: true, ...comparison });
  bench.add({ name: `${name}: longest block`, value: blockMs, unit: 'ms', goal: 50 });
  bench.add({ name: `${name}: memory`, value: megabytes, unit: 'MB', grows: true });
}

/** Gain has a goal beside SoX, so the two take turns. The other jobs run once. */
async function timeSave(bench: Bench, kind: string, call: unknown, output: string) {
  const isRace = kind === 'gain' && bench.withPeers;
  const figures = await medians(isRace ? bench.repeats : 1, async () => {
    rmSync(output, { force: true });
    const soxSeconds = isRace ? timeCommand(['sox', bench.file, output, 'vol', '-3dB'], output).seconds : 0;
    rmSync(output, { force: true });
    const { seconds, blockMs, megabytes } = await timeCalls(bench, [call, ['saveAs', {}]], [output]);
    return { seconds, blockMs, megabytes, soxSeconds };
  });
  const comparison = isRace ? { peer: { name: 'sox', value: figures.soxSeconds }, goal: 0.5 } : {};
  addFigures(bench, CONVERSIONS[kind].name, figures, comparison);
}

/** A constant gain renders nothing, so it should take no longer on ten hours than on one minute. */
function timeConstantGains(bench: Bench) {
  return inWindow(bench, async (desk: Desk) => {
    await show(desk, bench.file);
    const effects = {
      Gain: { id: 'gain', settings: { gainDb: -3 } },
      Invert: { id: 'invert', settings: {} },
    };
    for (const [name, effect] of Object.entries(effects)) {
      const start = performance.now();
      await desk.page.evaluate(callInTurn, [effectCall(name, effect)]);
      bench.add({ name: `${name} in the window, unsaved`, value: performance.now() - start, unit: 'ms', goal: 100 });
    }
  });
}

export async function windowJobs(bench: Bench) {
  await timeConstantGains(bench);
  const output = join(bench.folder, 'saved.wav');
  const loudness = await timeCalls(bench, [['getStats', { selection: WHOLE }]]);
  addFigures(bench, 'Loudness', loudness);
  checkLoudness(bench, loudness.reply);
  for (const [kind, call] of Object.entries(callsFor(bench))) {
    try {
      await timeSave(bench, kind, call, output);
      checkAudio(bench, kind as keyof typeof CONVERSIONS, output);
    } finally {
      rmSync(output, { force: true });
    }
  }
}
