// The time and memory that each effect takes on mono speech, from the command line.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { probe } from '../support/tools';
import { medians } from './bench';
import { Material } from './material';
import type { Report } from './report';
import { RIFFLE, timeCommand } from './time-command';

const RUNS = [
  { name: 'Clean Speech', effect: 'clean-speech', hourGoal: 240 },
  { name: 'Reduce Noise', effect: 'reduce-noise' },
  { name: 'De-click', effect: 'declick' },
  { name: 'De-clip', effect: 'declip' },
  { name: 'De-ess', effect: 'de-ess' },
  { name: 'Equaliser', effect: 'eq:band3GainDb=3' },
  { name: 'Compressor', effect: 'compress' },
  { name: 'Limiter', effect: 'limit:ceilingDb=-12' },
  { name: 'Gate', effect: 'gate' },
  { name: 'Level Speech', effect: 'level-speech' },
  { name: 'Normalise RMS', effect: 'normalize-rms' },
  { name: 'Change Tempo', effect: 'tempo:factor=1.25' },
  { name: 'Change Pitch', effect: 'pitch:semitones=2' },
  { name: 'Change Speed', effect: 'speed:factor=1.25' },
];

export async function effects(folder: string, report: Report, repeats: number) {
  const output = join(folder, 'processed.wav');
  for (const minutes of [6, 60]) {
    const isHour = minutes === 60;
    const input = new Material(folder).minutes(minutes, 'mono.wav', ['-ac', '1']);
    for (const { name, effect, hourGoal } of RUNS) {
      const command = [...RIFFLE, 'convert', input, output, '--force', '--effect', effect];
      const { seconds, megabytes } = await medians(isHour ? 1 : repeats, () => timeCommand(command, output));
      if (probe(output).frameCount < 0.8 * probe(input).frameCount) throw new Error(`${name} lost audio`);
      report.add(`${minutes}m`, {
        name: `${name}, mono`,
        value: seconds,
        unit: 's',
        goal: isHour ? hourGoal : undefined,
      });
      report.add(`${minutes}m`, { name: `${name}, mono: memory`, value: megabytes, unit: 'MB' });
    }
    for (const path of [input, output]) rmSync(path);
  }
}
