// Exports and a FLAC import from the command line, beside ffmpeg, on ten minutes and on ten times that.
import assert from 'node:assert/strict';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { medians } from './bench';
import { compareDecoded } from './checks';
import { Material, RATE, warm } from './material';
import type { Report } from './report';
import { RIFFLE, timeCommand } from './time-command';

/** Each converts the WAV, or else the file that ffmpeg made in the first job. The bit rates are Riffle's defaults. */
const JOBS = [
  { name: 'Export FLAC', to: 'flac', options: [], goal: 1, isExact: true },
  { name: 'Import FLAC', from: 'theirs.flac', to: 'wav', options: ['-c:a', 'pcm_s24le'], goal: 1.3, isExact: true },
  { name: 'Export MP3', to: 'mp3', options: ['-b:a', '192k'], goal: 1 },
  { name: 'Export Opus', to: 'opus', options: ['-b:a', '128k'], goal: 1 },
];

export async function codecs(folder: string, report: Report, repeats: number) {
  for (const minutes of [10, 100]) {
    const source = new Material(folder).minutes(minutes, 'source.wav');
    const add = (figure) => report.add(`${minutes}m`, figure);
    const files = [source];
    for (const { name, from, to, options, goal, isExact } of JOBS) {
      const input = from ? join(folder, from) : source;
      const [ours, theirs] = ['ours', 'theirs'].map((stem) => join(folder, `${stem}.${to}`));
      files.push(ours, theirs);
      const timed = (command: string[], output: string) => {
        rmSync(output, { force: true });
        warm(input);
        return timeCommand([...command, output], output);
      };
      const { seconds, cpuSeconds, megabytes, theirSeconds } = await medians(minutes === 10 ? repeats : 1, () => ({
        theirSeconds: timed(['ffmpeg', '-v', 'error', '-nostdin', '-i', input, ...options], theirs).seconds,
        ...timed([...RIFFLE, 'convert', input], ours),
      }));
      const beside = (value: number) => ({ name: 'ffmpeg', value });
      add({ name, value: seconds, unit: 's', peer: beside(theirSeconds), goal });
      add({ name: `${name}: processor time`, value: cpuSeconds, unit: 's' });
      add({ name: `${name}: memory`, value: megabytes, unit: 'MB' });

      const { errorDb, frameCount } = compareDecoded(source, ours);
      assert.equal(frameCount, minutes * 60 * RATE, `${name} changed the length`);
      if (isExact) assert.equal(errorDb, -Infinity, `${name} changed the audio`);
      else add({ name: `${name}: error`, value: errorDb, unit: 'dB' });
      const [size, theirSize] = [ours, theirs].map((path) => statSync(path).size / 1e6);
      if (to === 'flac') add({ name: `${name}: size`, value: size, unit: 'MB', peer: beside(theirSize), goal: 1 });
    }
    for (const path of files) rmSync(path);
  }
}
