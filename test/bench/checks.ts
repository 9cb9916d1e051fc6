// A fast answer counts only if ffmpeg or SoX gives the same one.
import assert from 'node:assert/strict';
import { probe, run } from '../support/tools';
import type { Bench } from './bench';
import { LENGTHS, RATE } from './material';

/** `filter` is the same work in ffmpeg. Dither alone makes a difference of -135 dB. */
export const CONVERSIONS = {
  trim: { name: 'Trim and save', filter: 'anull', rate: RATE, mostErrorDb: -Infinity },
  gain: { name: 'Gain and save', filter: 'volume=-3dB:precision=double', rate: RATE, mostErrorDb: -130 },
  resample: { name: 'Resample to 44.1 kHz', filter: 'aresample=44100:resampler=soxr', rate: 44_100, mostErrorDb: -100 },
};

/** A trim keeps the middle five sixths: 50 minutes of an hour. */
export const keptSeconds = ({ length }: Bench) => ({ start: LENGTHS[length] / 12, end: (LENGTHS[length] * 11) / 12 });

/** A filter that subtracts its second stereo input from its first. */
const SUBTRACT = 'join=channel_layout=4.0:map=0.0-FL|0.1-FR|1.0-FC|1.1-BC,pan=2c|c0=c0-c2|c1=c1-c3';

function numberAfter(label: string, text: string) {
  const found = [...text.matchAll(new RegExp(`${label}\\s+(-?[\\d.]+|-inf)`, 'g'))].at(-1);
  assert(found, `No "${label}" in: ${text}`);
  return found[1] === '-inf' ? -Infinity : Number(found[1]);
}

function assertNear(name: string, ours: number, theirs: number, tolerance: number) {
  assert(Math.abs(ours - theirs) <= tolerance, `${name} is ${ours}, and should be ${theirs}`);
}

/** The level of the difference between two stereo files, and how many frames the second decodes to. */
export function compareDecoded(source: string, coded: string) {
  const doubles = 'aformat=sample_fmts=dbl:channel_layouts=stereo,asetpts=N/SR/TB';
  const meter = (figure: string) => `astats=measure_perchannel=none:measure_overall=${figure}`;
  const counted = `[1]${doubles},asplit[theirs][alone];[alone]${meter('Number_of_samples')},anullsink`;
  const graph = `[0]${doubles}[ours];${counted};[ours][theirs]${SUBTRACT},${meter('RMS_level')}`;
  const { stderr } = run('ffmpeg', [
    '-nostdin',
    '-nostats',
    '-i',
    source,
    '-i',
    coded,
    '-lavfi',
    graph,
    '-f',
    'null',
    '-',
  ]);
  return { errorDb: numberAfter('RMS level dB:', stderr), frameCount: numberAfter('Number of samples:', stderr) };
}

/** Subtracts ffmpeg's result from ours: all of it up to an hour, and beyond that a minute at each end and the middle. */
export function checkAudio(bench: Bench, kind: keyof typeof CONVERSIONS, output: string) {
  const { filter, rate, mostErrorDb } = CONVERSIONS[kind];
  const { start, end } = kind === 'trim' ? keptSeconds(bench) : { start: 0, end: LENGTHS[bench.length] };
  const whole = end - start;
  const { codec, sampleRate, frameCount } = probe(output);
  assert.deepEqual([codec, sampleRate, frameCount], ['pcm_s24le', rate, whole * rate]);
  const [seconds, places] = whole <= LENGTHS['1h'] ? [whole, [0]] : [60, [0, whole / 2 - 30, whole - 60]];
  // Two resamplers ring differently where the audio stops short.
  const inside = kind === 'resample' ? `atrim=0.1:${seconds - 0.1}` : 'anull';
  const meter = 'astats=measure_perchannel=Peak_level:measure_overall=Peak_level';
  const doubles = 'aformat=sample_fmts=dbl:channel_layouts=stereo';
  const graph = `[0]${doubles}[ours];[1]${filter},${doubles}[theirs];[ours][theirs]${SUBTRACT}`;
  for (const at of places) {
    const input = (path, from) => ['-ss', `${from}`, '-t', `${seconds}`, '-max_size', '98304', '-i', path];
    const inputs = [...input(output, at), ...input(bench.file, start + at)];
    const args = ['-nostdin', '-nostats', ...inputs, '-lavfi', `${graph},${inside},${meter}`, '-f', 'null', '-'];
    const errorDb = numberAfter('Peak level dB:', run('ffmpeg', args).stderr);
    assert(errorDb <= mostErrorDb, `From ${at} s, the ${kind} differs from ffmpeg's by ${errorDb} dB`);
  }
}

export function loudnessMeter(path: string) {
  return ['-nostdin', '-nostats', '-i', path, '-af', 'ebur128=peak=true:framelog=verbose', '-f', 'null', '-'];
}

const summaries = new Map<string, string>();

/** ffmpeg prints tenths. */
export function checkLoudness({ cycle }: Bench, ours: { integratedLufs; rangeLu; truePeakDb }) {
  if (!summaries.has(cycle)) summaries.set(cycle, run('ffmpeg', loudnessMeter(cycle)).stderr);
  const summary = summaries.get(cycle);
  assertNear('Loudness', ours.integratedLufs, numberAfter(' I:', summary), 0.1);
  assertNear('Loudness range', ours.rangeLu, numberAfter('LRA:', summary), 0.2);
  assertNear('True peak', ours.truePeakDb, numberAfter('Peak:', summary), 0.1);
}

/** `ours` is the whole file as one column, and `stats` is what `sox -n stats` printed. */
export function checkPeaks(ours: Record<'min' | 'max' | 'rms', Iterable<number>>, stats: string) {
  assertNear('The lowest sample', Math.min(...ours.min), numberAfter('Min level', stats), 1e-6);
  assertNear('The highest sample', Math.max(...ours.max), numberAfter('Max level', stats), 1e-6);
  assertNear('RMS', 20 * Math.log10(Math.hypot(...ours.rms) / Math.SQRT2), numberAfter('RMS lev dB', stats), 0.01);
}
